import { checkKey, isPromise, toItems } from '../../changes/arguments.js';
import { isSame } from '../../changes/change-set.js';
import { scheduler } from '../../propagation/scheduler.js';
import { transaction } from '../../propagation/transaction.js';
import { asObservableCache } from '../../sources/as-observable-cache.js';
import type { ObservableCache } from '../../sources/live-collection.js';
import { SourceCache } from '../../sources/source-cache.js';

/**
 * Selected keys, as a live cache that holds each key under itself. Each call is one edit.
 * @example
 * const onClick = (selection: KeySelection<number>, id: number) => selection.only(id);
 */
export interface KeySelection<K> extends ObservableCache<K, K> {
  /** Where a range starts: the key that `only` or `toggle` had last. */
  readonly anchor: K | undefined;
  /** Selects one key alone, as a click does. */
  only(key: K): void;
  /** Selects a key, or deselects it if it is selected, as a click with Ctrl does. */
  toggle(key: K): void;
  /**
   * Selects the keys from the anchor to this one, as a click with Shift does, in place of the last such range.
   * If there is no anchor, or the order lacks either key, it adds this key alone and makes it the anchor.
   * @param order The keys as they show. Where a window has only some, a function that gives those between two keys,
   * both included, and may ask a server. Its answer is dropped if the selection has been changed meanwhile.
   * @returns Whether a range was selected.
   */
  extendTo(
    key: K,
    order: Iterable<K> | ((anchor: K, key: K) => Iterable<K> | PromiseLike<Iterable<K>>),
  ): Promise<boolean>;
  /** Adds keys. A string is one key. */
  select(keys: Iterable<K>): void;
  /** Takes keys out. A string is one key. */
  deselect(keys: Iterable<K>): void;
  /** Deselects everything, and forgets the anchor. */
  clear(): void;
}

/** The anchor, and the keys that only the range from it has selected. Each change makes a new one. */
interface Ranging<K> {
  readonly anchor?: K;
  readonly range?: readonly K[];
}

/**
 * Makes a selection of keys that needs no items, so it works over a remote window, whose rows come and go as it scrolls.
 * For the same reason it keeps the key of a row that was deleted, until you deselect it.
 *
 * Cost: O(1) a key.
 * @example
 * const selection = createKeySelection<number>();
 * const onClick = (id: number, { shiftKey }: MouseEvent) => (shiftKey ? selection.extendTo(id, shownIds) : selection.only(id));
 */
export function createKeySelection<K>(): KeySelection<K> {
  const keys = new SourceCache<K, K>((key) => key);
  const view = asObservableCache(keys.connect());
  let state: Ranging<K> = {};
  const change = (next: Ranging<K>, removed: readonly K[], added: readonly K[]): void => {
    if (view.isDisposed) throw new Error('Cannot change a selection after dispose()');
    transaction(() => {
      const [before, staying] = [state, new Set(added)];
      scheduler.onRollback(() => (state = before));
      state = next;
      keys.removeMany(removed.filter((key) => !staying.has(key)));
      keys.addOrUpdateMany([...staying].filter((key) => !keys.has(key)));
    });
  };
  const read = (call: string, some: Iterable<K>): K[] =>
    toItems(call, some).map((key) => checkKey(call, key));
  const extend = (key: K, order: Iterable<K>): boolean => {
    const { anchor, range = [] } = state;
    const listed = read('extendTo(key, order)', order);
    const ends = [anchor, key].map((end) => listed.findIndex((each) => isSame(each, end)));
    if (ends.includes(-1)) return (change({ anchor: key }, [], [key]), false);
    const [run, earlier] = [listed.slice(Math.min(...ends), Math.max(...ends) + 1), new Set(range)];
    change({ anchor, range: run.filter((each) => earlier.has(each) || !keys.has(each)) }, range, run);
    return true;
  };
  const selection = Object.assign(view, {
    only: (key) => change({ anchor: key }, keys.keys(), read('only(key)', [key])),
    toggle(key) {
      const one = read('toggle(key)', [key]);
      change({ anchor: key }, one, keys.has(key) ? [] : one);
    },
    async extendTo(key, order) {
      checkKey('extendTo(key, order)', key);
      const asked = (state = { ...state });
      if (asked.anchor === undefined) return extend(key, []);
      const answer = typeof order === 'function' ? order(asked.anchor, key) : order;
      const listed = isPromise(answer) ? await answer : answer;
      return state === asked && !view.isDisposed && extend(key, listed);
    },
    select: (some) => change({ anchor: state.anchor }, [], read('select(keys)', some)),
    deselect: (some) => change({ anchor: state.anchor }, read('deselect(keys)', some), []),
    clear: () => change({}, keys.keys(), []),
  } satisfies Omit<KeySelection<K>, keyof typeof view | 'anchor'>);
  return Object.defineProperty(selection as typeof selection & Pick<KeySelection<K>, 'anchor'>, 'anchor', {
    get: () => state.anchor,
  });
}
