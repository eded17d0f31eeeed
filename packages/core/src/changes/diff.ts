import { checkAnswer, checkFunction, checkOptions, checkedKeys } from './arguments.js';
import { type CacheChange, type CacheChangeSet, type ListChangeSet, isSame } from './change-set.js';
import { isAbsent, lookUp } from './check-change.js';
import { NOWHERE, type Placement, place, placementsToChanges } from './placements.js';
import { warn } from './warnings.js';
import type { Entries } from '../structures/steady-map.js';

/**
 * How to tell that two versions of a collection hold the same item.
 * @example
 * list.editDiff(fetched, { keyOf: (row) => row.id, equals: (a, b) => a.version === b.version });
 */
export interface DiffOptions<T> {
  /** Pairs a list's old and new items, so that an update is a `replace`. By default an item is its own key. */
  keyOf?: (item: T) => unknown;
  /** Whether an item is unchanged, in which case the old one stays. By default, identity. Alone, it pairs them too. */
  equals?: (previous: T, item: T) => boolean;
}

/** Asked of an item that a diff keeps: was it changed in place meanwhile? */
type IsStale<T> = (item: T) => boolean;

/**
 * The changes from one array to another. An item that is in both is moved, never removed and added. The
 * moves are the fewest possible when no key repeats; repeats are paired in order.
 *
 * Cost: O(n log n).
 * @example
 * diffList(['p', 'r'], ['p', 'q', 'r']).changes; // [{ reason: 'add', index: 1, item: 'q' }]
 */
export function diffList<T>(
  before: readonly T[],
  after: readonly T[],
  options?: DiffOptions<T>,
): ListChangeSet<T> {
  return diffItems(before, after, diffOptions('diffList', options));
}

/**
 * The changes from one Map to another.
 *
 * Cost: O(n).
 * @example
 * diffCache(new Map([[1, 'a']]), new Map([[1, 'b']])).changes; // one replace
 */
export function diffCache<T, K>(
  before: ReadonlyMap<K, T>,
  after: ReadonlyMap<K, T>,
  equals?: (previous: T, item: T) => boolean,
): CacheChangeSet<T, K> {
  return diffEntries(before, after, equals);
}

/** Checks the options. A bare function is taken for `equals`, which is how a cache's `editDiff` takes it. */
export function diffOptions<T>(
  call: string,
  options: DiffOptions<T> | DiffOptions<T>['equals'] = {},
): DiffOptions<T> {
  if (typeof options === 'function') return { equals: options };
  const { keyOf, equals } = checkOptions(call, options, ['keyOf', 'equals']);
  if (keyOf) checkFunction(call, 'keyOf', keyOf);
  if (equals) checkFunction(call, 'equals', equals);
  return { keyOf, equals };
}

export function diffEntries<T, K>(
  before: Entries<K, T>,
  after: Entries<K, T>,
  equals: (previous: T, item: T) => boolean = isSame,
  isStale?: IsStale<T>,
): CacheChangeSet<T, K> {
  const changes: CacheChange<T, K>[] = [];
  before.forEach((item, key) => {
    if (!after.has(key)) changes.push({ reason: 'remove', key, item });
  });
  after.forEach((item, key) => {
    const previous = lookUp(before, key);
    if (isAbsent(previous)) changes.push({ reason: 'add', key, item });
    else if (!checkAnswer('equals', equals(previous, item)))
      changes.push({ reason: 'replace', key, item, previous });
    else if (isStale?.(previous)) changes.push({ reason: 'refresh', key, item: previous });
  });
  return { kind: 'cache', initial: false, changes };
}

export function diffItems<T>(
  before: readonly T[],
  after: readonly T[],
  { keyOf, equals = isSame }: DiffOptions<T> = {},
  isStale?: IsStale<T>,
): ListChangeSet<T> {
  const keysOf = (items: readonly T[]): readonly unknown[] =>
    keyOf ? items.map(checkedKeys('keyOf(item)', keyOf)) : items;
  const { origins, head, tail } = pair(keysOf(before), keysOf(after));
  if (!keyOf && equals !== isSame) pairEqual(before, after, origins, equals);
  const placements: Placement<T>[] = [];
  const paired = new Uint8Array(before.length);
  origins.forEach((from, to) => {
    if (from === NOWHERE) return void placements.push(place(NOWHERE, to, after[to]));
    paired[from] = 1;
    const previous = before[from];
    const update = !checkAnswer('equals', equals(previous, after[to]))
      ? 'replace'
      : isStale?.(previous)
        ? 'refresh'
        : undefined;
    if (update || (to >= head && to < after.length - tail)) {
      placements.push({ from, to, previous, item: update === 'replace' ? after[to] : previous, update });
    }
  });
  paired.forEach((isPaired, from) => isPaired || placements.push(place(from, NOWHERE, before[from])));
  return { kind: 'list', initial: false, changes: placementsToChanges(placements) };
}

/** Pairs what is left by `equals`. Each search starts after the last match, so a list in the same order costs O(n). */
function pairEqual<T>(
  before: readonly T[],
  after: readonly T[],
  origins: Int32Array,
  equals: (a: T, b: T) => boolean,
): void {
  const taken = new Set(origins);
  const free = Array.from(before.keys()).filter((from) => !taken.has(from));
  let budget = 2_000_000 + 10 * after.length;
  for (let to = 0, next = 0; to < after.length; to++) {
    for (let step = 0; origins[to] === NOWHERE && step < free.length; step++) {
      if (--budget < 0)
        return warn('equals: too many items differ to pair them all by equals alone; pass keyOf too');
      const at = (next + step) % free.length;
      if (free[at] === NOWHERE || !equals(before[free[at]], after[to])) continue;
      origins[to] = free[at];
      free[at] = NOWHERE;
      next = at + 1;
    }
  }
}

/** For each new key, the position of its old twin; and the lengths of the unchanged ends. */
function pair(
  before: readonly unknown[],
  after: readonly unknown[],
): { origins: Int32Array; head: number; tail: number } {
  const origins = new Int32Array(after.length);
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  let tail = 0;
  for (; head < shorter && isSame(before[head], after[head]); head++) origins[head] = head;
  for (; head + tail < shorter && isSame(before.at(-1 - tail), after.at(-1 - tail)); tail++) {
    origins[after.length - 1 - tail] = before.length - 1 - tail;
  }
  const firstWithKey = new Map<unknown, number>();
  const nextWithKey = new Int32Array(before.length);
  for (let from = before.length - tail - 1; from >= head; from--) {
    nextWithKey[from] = firstWithKey.get(before[from]) ?? NOWHERE;
    firstWithKey.set(before[from], from);
  }
  for (let to = head; to < after.length - tail; to++) {
    origins[to] = firstWithKey.get(after[to]) ?? NOWHERE;
    if (origins[to] !== NOWHERE) firstWithKey.set(after[to], nextWithKey[origins[to]]);
  }
  return { origins, head, tail };
}
