import type { OrderOptions } from '../../operators/sorting/key-order.js';
import { scheduler } from '../../propagation/scheduler.js';
import { ADD, type Delta, REMOVE, REPLACE, exchanges } from '../../rows/passed/delta.js';
import { IntColumn, type RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { ReusedList } from '../../structures/reused-list.js';
import { Field } from '../columns/field.js';
import { type Clause, isAlike } from '../queries/clause.js';
import { type Value, isSameValue, valueOf } from '../queries/values.js';
import { Matches } from '../search/matches.js';
import type { Search } from '../search/search.js';
import { IndexRows } from './index-rows.js';
import type { Touches } from './listener.js';
import { ENTER, Router } from './router.js';

export interface Definition<T> {
  readonly of: (item: T) => unknown;
  readonly options: OrderOptions<never>;
  /** Its bit in a mask of fields. */
  readonly bit: number;
}

/** The memory for an edit of this many rows is kept for the next. */
const KEPT = 256;

/** The state of an index: its rows, the fields that were asked for so far, and the views that an edit has to reach. */
export class IndexTable<T> {
  readonly rows = new IndexRows<T>();
  readonly router = new Router();
  private fields: Field[] = [];
  /** Facets and a window mostly ask the same one after the other, so the last answer is kept until an edit. */
  private last: { clause: Clause; matches: Matches } | undefined = undefined;
  /** For the edit under way, by touch: the row here, and the mask of its fields that differ. */
  private touched = new Int32Array(KEPT);
  private changes = new Int32Array(KEPT);
  /** The new values that differ, each after its field and its touch. */
  private readonly writes = new ReusedList<Field | number | Value>();
  /** The fields whose functions have thrown in this edit. */
  private readonly failures = new Map<Field, unknown>();

  constructor(readonly definitions: ReadonlyMap<string, Definition<T>>) {}

  /** A field is read for all rows when it is first asked for. */
  readonly fieldNamed = (name: string): Field => {
    const known = this.fields.find((field) => field.name === name);
    if (known) return known;
    const { rows } = this;
    const { of, options, bit } = this.definitions.get(name)!;
    const field = new Field(name, bit, options, rows);
    field.load(rows.items, of);
    this.fields.push(field);
    return field;
  };

  matches({ clause, condition }: Search): Matches {
    if (!this.last || !isAlike(this.last.clause, clause))
      this.last = { clause, matches: new Matches(condition, this.rows) };
    return this.last.matches;
  }

  /** Whether an input row's item still gives the values that are remembered. */
  agrees(item: T, origin: RowId): boolean {
    const row = this.rows.numbers.get(origin) - 1;
    return this.fields.every((field) =>
      isSameValue(field.cells.get(row), valueOf(this.definitions.get(field.name)!.of(item))),
    );
  }

  /** Reads what an edit of an input row will read first. */
  glance(origin: RowId): boolean {
    const row = this.rows.numbers.get(origin) - 1;
    let isOdd = false;
    for (let i = 0; row >= 0 && i < this.fields.length; i++) isOdd = isOdd !== this.fields[i].glance(row);
    return isOdd;
  }

  update(delta: Delta<T>): void {
    const { length } = delta;
    if (length > KEPT) this.makeRoom(length);
    const { rows, router, touched, changes } = this;
    const isMutated = this.read(delta);
    const restarts = isMutated || isBulk(length, rows.size);
    if (restarts && router.all.size > 0) {
      const touches = this.touchesOf(delta);
      for (const { listener } of router.all) listener.restart(touches);
    } else if (!restarts) {
      for (let i = 0; i < length; i++)
        if (delta.reason(i) !== ADD) router.tell(touched[i], delta.reason(i), changes[i]);
    }
    this.write(delta);
    for (let i = 0; !restarts && i < length; i++)
      if (delta.reason(i) !== REMOVE) router.tell(touched[i], ENTER, changes[i]);
    if (length > KEPT) this.makeRoom(KEPT);
    if (delta.removes || restarts) scheduler.afterRound(() => this.renumberIfHollow());
  }

  /**
   * Calls the fields' functions. Nothing changes until all have answered, since one may open a view.
   * Says whether a value may have been changed in place, so that the cells no longer tell where its row stood.
   */
  private read(delta: Delta<T>): boolean {
    const { touched, changes, writes } = this;
    const { length } = delta;
    let isMutated = false;
    for (let i = 0; i < length; i++) {
      touched[i] = this.rows.numbers.get(delta.row(i)) - 1;
      changes[i] = delta.reason(i) === ADD || delta.reason(i) === REMOVE ? -1 : 0;
    }
    for (const field of this.fields) {
      const { of } = this.definitions.get(field.name)!;
      try {
        for (let i = 0; i < length; i++) {
          const row = touched[i];
          const reason = delta.reason(i);
          const mayBeMutated =
            reason !== ADD &&
            field.mayBeMutated(row) &&
            (!exchanges(delta, i) || scheduler.refreshes.has(delta.previous(i)));
          isMutated ||= mayBeMutated;
          if (reason === REMOVE) continue;
          const value = valueOf(of(delta.item(i)));
          if (reason !== ADD && !mayBeMutated && isSameValue(field.cells.get(row), value)) continue;
          changes[i] |= field.bit;
          writes.push(field);
          writes.push(i);
          writes.push(value);
        }
      } catch (error) {
        this.failures.set(field, error);
      }
    }
    this.dropFailed();
    return isMutated;
  }

  private write(delta: Delta<T>): void {
    const { rows, touched, writes, fields } = this;
    const { length } = delta;
    this.last = undefined;
    if (length > 1) this.expect(delta);
    for (let i = 0; delta.removes && i < length; i++) {
      if (delta.reason(i) !== REMOVE) continue;
      for (const field of fields) field.erase(touched[i]);
      rows.remove(delta.row(i), touched[i]);
    }
    for (let i = 0; i < length; i++) {
      if (delta.reason(i) === ADD)
        touched[i] = rows.add(delta.row(i), delta.rows.key(delta.row(i)), delta.item(i), fields);
      else if (delta.reason(i) === REPLACE) rows.items.exchange(touched[i], delta.previous(i), delta.item(i));
    }
    let hasNewKinds = false;
    for (let n = 0; n < writes.length; n += 3) {
      const field = writes.at(n) as Field;
      const { kinds } = field;
      try {
        field.write(touched[writes.at(n + 1) as number], writes.at(n + 2) as Value);
      } catch (error) {
        this.failures.set(field, error);
      }
      hasNewKinds ||= kinds !== field.kinds;
    }
    writes.clear();
    this.dropFailed();
    for (const field of this.fields) field.tidy();
    if (hasNewKinds) for (const { search } of this.router.all) search.warnOfKinds();
  }

  private makeRoom(length: number): void {
    this.touched = new Int32Array(length);
    this.changes = new Int32Array(length);
  }

  private expect(delta: Delta<T>): void {
    let count = this.rows.size;
    for (let i = 0; i < delta.length; i++)
      count += delta.reason(i) === ADD ? 1 : delta.reason(i) === REMOVE ? -1 : 0;
    this.rows.reserve(count, this.fields);
    if (this.rows.size === 0) this.rows.numbers.reserve(delta.rows.members.width, count);
  }

  /** Only the views that read such a field fail. A later query reads it anew. */
  private dropFailed(): void {
    const { failures, router, writes } = this;
    if (failures.size === 0) return;
    this.fields = this.fields.filter((field) => !failures.has(field));
    for (const interest of router.all) {
      const field = interest.fields.find((each) => failures.has(each));
      if (!field) continue;
      interest.listener.fail(failures.get(field));
      router.remove(interest);
    }
    const all = Array.from({ length: writes.length }, (_, n) => writes.at(n));
    writes.clear();
    all.forEach((each, n) => failures.has(all[n - (n % 3)] as Field) || writes.push(each));
    failures.clear();
  }

  private touchesOf(delta: Delta<T>): Touches {
    const { touched, changes } = this;
    const positions = new IntColumn();
    positions.reserve(this.rows.capacity, delta.length);
    for (let i = 0; i < delta.length; i++) if (touched[i] >= 0) positions.put(touched[i], i + 1);
    return (row) => {
      const i = positions.get(row) - 1;
      return i < 0 ? undefined : { reason: delta.reason(i), changed: changes[i] };
    };
  }

  private renumberIfHollow(): void {
    if (!this.rows.isHollow) return;
    const listeners = Array.from(this.router.all, ({ listener }) => listener);
    if (listeners.some(({ isDue }) => isDue)) return;
    this.last = undefined;
    const numberOf = this.rows.renumber(this.fields);
    for (const listener of listeners) listener.renumber(numberOf);
  }
}
