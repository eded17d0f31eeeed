import { type Observable, Subject, isObservable } from 'rxjs';
import {
  checkAnswer,
  checkFunction,
  checkKey,
  checkOptions,
  describe,
  toItems,
} from '../../changes/arguments.js';
import type { CacheChangeSet } from '../../changes/change-set.js';
import { ABSENT, checkKind } from '../../changes/check-change.js';
import { keyOfOverlaid, predecessorOf } from '../../changes/lineage.js';
import { scheduler } from '../../propagation/scheduler.js';
import { ADD, type Delta, REMOVE, REVIEW } from '../../rows/passed/delta.js';
import { operator } from '../../rows/boundary/operator.js';
import { Projection } from '../../rows/kept/projection.js';
import { Ranking } from '../../rows/kept/ranking.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import { asObservableCache } from '../../sources/as-observable-cache.js';
import type { ObservableCache } from '../../sources/live-collection.js';
import { IntColumn, NO_ROW, type RowId } from '../../structures/column.js';
import { type Connectable, streamOf } from '../combining/connectable.js';
import { keepOpen } from '../feeds/keep-open.js';
import type { Comparer } from '../sorting/comparers.js';

/**
 * The selected items of a cache, as a live cache of their own. Each call is one edit. Like any view, it shows a
 * change when the outermost transaction ends. A key that the source does not have is passed over.
 * @example
 * const total$ = (selection: RowSelection<Flight, number>) => selection.connect().pipe(sum((f) => f.delay));
 */
export interface RowSelection<T, K> extends ObservableCache<T, K> {
  /** The source's error, or that of a test, after which it stays as it is. */
  readonly error: unknown;
  /** Selects a key, or deselects it if it is selected. */
  toggle(key: K): void;
  /** Adds keys. A string is one key. */
  select(keys: Iterable<K>): void;
  /** Takes keys out. A string is one key. */
  deselect(keys: Iterable<K>): void;
  /** Adds all items that pass a test now; by default all. O(n). */
  selectAll(test?: (item: T) => boolean): void;
  /**
   * Adds the items from one key to another, both included, whichever comes first; none if either does not show. O(n).
   * @param order The items as they show; or the `comparer` and `filter` that they show by. By default, as they arrived.
   */
  selectRange(
    from: K,
    to: K,
    order?: Iterable<T> | { comparer?: Comparer<T>; filter?: (item: T) => boolean },
  ): void;
  /** Deselects everything. */
  clear(): void;
}

/** What a call does, once the rows are at hand. */
type Command<T> = (
  rows: NumberedRows<T>,
  mark: (row: RowId, isSelected?: boolean) => void,
  selected: IntColumn,
) => void;

/**
 * Makes a selection of a cache's items, by key. Make it of the source and not of a view: then it survives sorting,
 * filtering, scrolling and a replace, and drops only what is removed. `dispose` it when done.
 *
 * Cost: O(1) a key, and a change of the source.
 * @example
 * const selection = createSelection(flights);
 * selection.toggle(17);
 */
export function createSelection<T, K>(source: Connectable<CacheChangeSet<T, K>>): RowSelection<T, K> {
  const stream = streamOf(source);
  if (!isObservable(stream))
    throw new TypeError(`createSelection(source): expected a cache or its stream, got ${describe(source)}`);
  const commands: Command<T>[] = [];
  const calls = new Subject<void>();
  const view = asObservableCache<T, K>(selecting(stream, calls, commands));
  const run = (command: Command<T>): void => {
    if (view.isDisposed) throw new Error('Cannot change a selection after dispose()');
    if (view.error !== undefined) return;
    scheduler.onRollback(() => commands.at(-1) === command && commands.pop());
    commands.push(command);
    calls.next();
  };
  const byKeys = (call: string, keys: Iterable<K>, isSelected?: boolean): void => {
    const all = toItems(call, keys).map((key) => checkKey(call, key));
    run((rows, mark) => all.forEach((key) => mark(rows.rowOf(key), isSelected)));
  };
  return Object.assign(view, {
    toggle: (key) => byKeys('toggle(key)', [key]),
    select: (keys) => byKeys('select(keys)', keys, true),
    deselect: (keys) => byKeys('deselect(keys)', keys, false),
    selectAll(test = () => true) {
      checkFunction('selectAll(test)', 'test', test);
      run((rows, mark) =>
        rows
          .inOrder()
          .forEach((row) => checkAnswer('selectAll(test)', test(rows.item(row))) && mark(row, true)),
      );
    },
    selectRange: (from, to, order = {}) => run(range(from, to, order)),
    clear: () =>
      run((_, mark, selected) =>
        selected.visitPositive((rows, count) => rows.slice(0, count).forEach((row) => mark(row, false))),
      ),
  } satisfies Omit<RowSelection<T, K>, keyof typeof view>);
}

function selecting<T, K>(
  source: Observable<CacheChangeSet<T, K>>,
  calls: Observable<void>,
  commands: Command<T>[],
): Observable<CacheChangeSet<T, K>> {
  return operator<T>('createSelection', (vertex) => {
    vertex.control(calls);
    const selected = new IntColumn();
    const output = new Projection<T>(vertex, (item, _, row) => (selected.get(row) ? item : ABSENT));
    const mark = (row: RowId, isSelected?: boolean): void => {
      const was = row !== NO_ROW && selected.get(row) > 0;
      if (row === NO_ROW || isSelected === was) return;
      selected.put(row, was ? 0 : 1);
      output.touches.touch(row, REVIEW);
    };
    return (delta) => {
      checkKind('createSelection', delta.rows, 'cache');
      if (delta.removes) dropRemoved(delta, selected);
      if (commands.length === 0) return output.update(delta);
      output.touches.include(delta);
      for (const command of commands.splice(0)) command(delta.rows, mark, selected);
      selected.trim();
      output.updateTouched();
    };
  })(keepOpen<CacheChangeSet<T, K>>()(source));
}

/** Deselects the rows that have gone. A row that has only been given its key by the server stays selected. */
function dropRemoved<T>(delta: Delta<T>, selected: IntColumn): void {
  const gone = new Set<unknown>();
  for (let i = 0; i < delta.length; i++) {
    if (delta.reason(i) !== REMOVE || selected.get(delta.row(i)) === 0) continue;
    gone.add(delta.item(i));
    selected.set(delta.row(i), 0);
  }
  for (let i = 0; gone.size > 0 && i < delta.length; i++) {
    const predecessor = delta.reason(i) === ADD && predecessorOf(delta.item(i));
    if (predecessor && gone.has(predecessor)) selected.put(delta.row(i), 1);
  }
}

function range<T>(
  from: unknown,
  to: unknown,
  order: Parameters<RowSelection<T, unknown>['selectRange']>[2] & object,
): Command<T> {
  const call = 'selectRange(from, to, order)';
  const listed = Symbol.iterator in order ? toItems(call, order) : undefined;
  const { comparer, filter } =
    Symbol.iterator in order ? {} : checkOptions(call, order, ['comparer', 'filter']);
  return (rows, mark) => {
    const ends = [rows.rowOf(from), rows.rowOf(to)];
    if (ends.includes(NO_ROW)) return;
    let isInside: (row: RowId) => boolean;
    if (listed) {
      // A row that shows under pending writes is another object than the source's.
      const items = listed.map((item) => {
        const row = keyOfOverlaid(item) === undefined ? NO_ROW : rows.rowOf(keyOfOverlaid(item));
        return row === NO_ROW ? item : rows.item(row);
      });
      const [start, end] = ends.map((row) => items.indexOf(rows.item(row))).sort((a, b) => a - b);
      const run = new Set(start < 0 ? [] : items.slice(start, end + 1));
      isInside = (row) => run.has(rows.item(row));
    } else {
      if (filter && !ends.every((row) => filter(rows.item(row)))) return;
      const { compare } = Object.assign(new Ranking<T>(), { rows, comparer });
      const [first, last] = ends.sort(compare);
      isInside = (row) =>
        compare(first, row) <= 0 && compare(row, last) <= 0 && (!filter || filter(rows.item(row)));
    }
    for (const row of rows.inOrder()) if (isInside(row)) mark(row, true);
  };
}
