// The writes folder shows a user's edits at once, and saves them. The confirmed rows are never changed: `withWrites`
// lays the pending changes over them. On each key, writes are saved one at a time, in the order in which they were
// made.
import { checkFunction, checkKey, checkOptions, describe } from '../changes/arguments.js';
import { isSame } from '../changes/change-set.js';
import { isAbsent } from '../changes/check-change.js';
import { warn } from '../changes/warnings.js';
import { transform } from '../operators/transforming/transform.js';
import { checkSynchronous } from '../propagation/transaction.js';
import { asObservableCache } from '../sources/as-observable-cache.js';
import { withoutDrafts } from '../sources/drafts.js';
import { runRecipe } from '../sources/run-recipe.js';
import { fieldsBetween, layOver } from './lay-over.js';
import { layingOver } from './laying-over.js';
import { OVERLAY } from './overlay-of.js';
import type { Writes, WritesOptions } from './write-types.js';
import { Writer } from './writer.js';

/**
 * The key under which a `Writes` holds its writer. It is a registered symbol, so that the ESM and the CommonJS build
 * agree on it.
 */
const WRITER = /* @__PURE__ */ Symbol.for('deltaset.writer.1');

/**
 * Writes that show at once, and stay until the confirmed rows have them or they are refused. Those that share a key are
 * saved one after the other, and others side by side. `withWrites` lays them over a stream.
 *
 * Cost: O(1) a change, plus the other changes that wait on its key.
 * @example
 * const writes = createWrites({ keyOf: (issue: Issue) => issue.id, save: (changes) => remote.call('save', changes) });
 * await writes.update(issue, (draft) => { draft.status = 'done'; });
 */
export function createWrites<T extends object, K>(options: WritesOptions<T, K>): Writes<T, K> {
  const {
    keyOf,
    save,
    addedAs,
    onError = warnOfRefusal,
  } = checkOptions('createWrites', options ?? {}, ['keyOf', 'save', 'onError', 'addedAs']);
  for (const [name, value] of Object.entries({ keyOf, save, onError, addedAs: addedAs ?? keyOf }))
    checkFunction('createWrites', name, value);
  const writer = new Writer<T, K>({ keyOf, save, onError, ...(addedAs && { addedAs }) });
  const { queues } = writer;

  function keyFor(call: string, item: T): K {
    if (Object(item) !== item) throw new TypeError(`${call}: expected an item, got ${describe(item)}`);
    const key = checkKey(call, keyOf(item));
    if (key === undefined || key === null)
      throw new TypeError(`${call}: the item has no key, as keyOf gives ${key}`);
    return key;
  }

  const writes: Writes<T, K> = {
    update: (item, recipe) =>
      writer.edit((append) => {
        const call = 'writes.update(item, recipe)';
        const key = queues.resolve(keyFor(call, item));
        // The caller may hold the item from before the latest writes, so the pending updates are applied to it first.
        const updates = queues.cache.get(key)?.changes.filter(({ type }) => type === 'update') ?? [];
        const shown = layOver(item, updates, keyOf) as T;
        const next = runRecipe(call, shown, recipe);
        if (isAbsent(next)) return;
        if (!isSame(keyFor(call, next), keyOf(shown)))
          throw new Error(
            `${call}: the recipe changed the key ${describe(key)}; remove the item and add a new one`,
          );
        const fields = fieldsBetween(shown, next);
        if (fields) append({ type: 'update', key, fields });
      }),
    add: (item) =>
      writer.edit((append) =>
        append({ type: 'add', key: keyFor('writes.add(item)', item), item: withoutDrafts(item) }),
      ),
    remove: (item) =>
      writer.edit((append) =>
        append({ type: 'remove', key: queues.resolve(keyFor('writes.remove(item)', item)) }),
      ),
    edit(action) {
      checkSynchronous('writes.edit(action)', action);
      return writer.edit(() => action());
    },
    pending: asObservableCache(
      queues.cache.connect().pipe(transform(({ key, changes }) => ({ key, changes }))),
    ),
    refused: asObservableCache(writer.refused.connect()),
    dismiss: (key) => void writer.refused.remove(key),
  };
  return Object.defineProperties(writes, {
    [WRITER]: { value: writer },
    [OVERLAY]: { value: layingOver(writer) },
  });
}

export function writerOf<T, K>(writes: Writes<T, K>): Writer<T, K> {
  const writer: Writer<T, K> | undefined = Reflect.get(Object(writes), WRITER);
  if (writer) return writer;
  throw new TypeError(`withWrites(writes): expected what createWrites gives, got ${describe(writes)}`);
}

function warnOfRefusal(error: unknown): void {
  const why = error instanceof Error ? error.message : describe(error);
  warn(`createWrites: a write was refused: ${why}. To handle that, pass onError`);
}
