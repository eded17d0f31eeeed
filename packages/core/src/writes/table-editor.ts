import { checkKey, describe } from '../changes/arguments.js';
import { isSame } from '../changes/change-set.js';
import { withoutDrafts } from '../sources/drafts.js';
import type { Recipe } from '../sources/run-recipe.js';
import { isPlain } from '../values/same-content.js';
import { fieldsBetween, ownField, pickFields, withFields } from './lay-over.js';
import { runWatched } from './watched-recipe.js';
import type { TableStep, TableWrite, WriteTable } from './write-table.js';
import { type Fields, promiseOfWrite } from './write.js';
import type { Writer } from './writer.js';

/**
 * Turns a user's calls on one table into the changes of a write. It works from the rows as they show, and finds out which
 * pending writes a new one builds on.
 *
 * Cost: O(fields) a call.
 * @example
 * new TableEditor('orders', writer, table).patch(7, { status: 'paid' });
 */
export class TableEditor {
  /** @param name Starts its messages. */
  constructor(
    private readonly name: string,
    private readonly writer: Writer,
    private readonly table: WriteTable,
  ) {}

  /** @param held The item that the caller has, for a row that no viewer shows. */
  update(call: string, given: unknown, recipe: Recipe<Fields>, held?: Fields): Promise<void> {
    const { table } = this;
    return this.writer.edit((write) => {
      const key = table.resolve(checkedKey(call, given), held);
      const shown = table.shownRow(key, held) ?? held;
      if (!shown) throw new RangeError(`${call}: there is no row with the key ${describe(key)}`);
      const { result, read, assigned } = runWatched(call, shown, recipe);
      if (!isSame(this.keyOfItem(call, result), table.keyOf(shown)))
        throw new Error(
          `${call}: the recipe changed the key ${describe(key)}; remove the item and add a new one`,
        );
      const fields = fieldsBetween(shown, result);
      const isChanged = (name: string): boolean => !!fields && Object.hasOwn(fields, name);
      // A value that the user asks for, and that a pending write has set already, is saved or refused with that write. So is
      // an object of which the recipe has changed a part.
      const builtOn = [...assigned].filter((name) => !isChanged(name));
      for (const name of read)
        if (!fields || (isChanged(name) && isContainer(shown[name]))) builtOn.push(name);
      for (const name of builtOn) {
        const source = table.queueOf(key)?.sourceOf(name);
        if (source) write.dependOn(source.write);
      }
      if (fields) this.appendUpdate(write, key, fields, shown);
    }).done;
  }

  patch(given: unknown, fields: Fields): Promise<void> {
    const { table } = this;
    const call = `${this.name}.patch(key, fields)`;
    return this.writer.edit((write) => {
      const key = table.resolve(checkedKey(call, given));
      if (!isPlain(fields))
        throw new TypeError(`${call}: fields must be a plain object, got ${describe(fields)}`);
      const shown = table.shownRow(key);
      if (shown && !isSame(table.keyOf(withFields(shown, fields)), table.keyOf(shown)))
        throw new Error(
          `${call}: the fields change the key ${describe(key)}; remove the item and add a new one`,
        );
      this.appendUpdate(write, key, withoutDrafts({ ...fields }), shown);
    }).done;
  }

  /** Resolves with the key that the server knows the row by. */
  add(item: Fields): Promise<unknown> {
    const { table, writer } = this;
    let step!: TableStep;
    const { done } = writer.edit((write) => {
      const key = this.keyOfItem(`${this.name}.add(item)`, item);
      step = writer.append(
        write,
        table,
        { type: 'add', key, item: withoutDrafts(item) },
        { before: table.shownRow(key) },
      );
    });
    return promiseOfWrite(
      done.then(() => (step.isRekeyed ? step.change.key : table.resolve(step.change.key))),
    );
  }

  remove(call: string, given: unknown, held?: Fields): Promise<void> {
    const { table, writer } = this;
    return writer.edit((write) => {
      const key = table.resolve(checkedKey(call, given), held);
      writer.append(write, table, { type: 'remove', key }, { before: table.shownRow(key, held) });
    }).done;
  }

  keyOfItem(call: string, item: Fields): unknown {
    if (Object(item) !== item) throw new TypeError(`${call}: expected an item, got ${describe(item)}`);
    const key = checkKey(call, this.table.keyOf(item));
    if (key === undefined || key === null)
      throw new TypeError(`${call}: the item has no key, as keyOf gives ${key}`);
    return key;
  }

  private appendUpdate(write: TableWrite, key: unknown, fields: Fields, shown: Fields | undefined): void {
    const { table } = this;
    const before = shown && pickFields(shown, Object.keys(fields));
    const origins = Object.entries(fields).map(([name, value]) => {
      const source = table.queueOf(key)?.sourceOf(name);
      if (source?.change.type !== 'update') return [name, before && ownField(before, name)];
      const origin = source.origins && ownField(source.origins, name);
      if (holdsPartOf(value, source.change.fields[name], origin)) write.dependOn(source.write);
      return [name, origin];
    });
    this.writer.append(
      write,
      table,
      { type: 'update', key, fields },
      { before, origins: Object.fromEntries(origins) },
    );
  }
}

function checkedKey(call: string, key: unknown): unknown {
  if (key === undefined || key === null || (typeof key === 'object' && isPlain(key)))
    throw new TypeError(`${call}: expected a key, got ${describe(key)}`);
  return checkKey(call, key);
}

const isContainer = (value: unknown): boolean =>
  Array.isArray(value) || isPlain(value) || value instanceof Set || value instanceof Map;

/** Whether a value that was built outside of a recipe has a part that only a pending write has put there. */
function holdsPartOf(value: unknown, pending: unknown, origin: unknown, depth = 0): boolean {
  if (Array.isArray(value) && Array.isArray(pending)) {
    const [pendingParts, originalParts] = [new Set(pending), new Set(Array.isArray(origin) ? origin : [])];
    return value.some((part) => pendingParts.has(part) && !originalParts.has(part));
  }
  if (!isPlain(value) || !isPlain(pending)) return false;
  return Object.keys(pending).some((name) => {
    const original = isPlain(origin) ? origin[name] : undefined;
    if (isSame(pending[name], original)) return false;
    return (
      isSame(value[name], pending[name]) ||
      depth > 32 ||
      holdsPartOf(value[name], pending[name], original, depth + 1)
    );
  });
}
