import {
  checkAnswer,
  checkFunction,
  checkKey,
  checkOptions,
  checkedKeys,
  describe,
} from '../../changes/arguments.js';

/**
 * One level of `groupedRows`: a function that gives an item's key there, or an object with one.
 * @example
 * const columns: GroupLevel<Issue> = { keyOf: (issue) => issue.status, always: ['todo', 'doing', 'done'] };
 */
export type GroupLevel<T> =
  | ((item: T) => unknown)
  | {
      /** The item's key on this level. */
      readonly keyOf: (item: T) => unknown;
      readonly keysOf?: undefined;
      /** Keys whose groups show though they are empty. They come first, in this order. */
      readonly always?: readonly unknown[];
    }
  | {
      /** Several keys, such as labels: the item stands under each. One that has none stands under `null`. */
      readonly keysOf: (item: T) => readonly unknown[] | ReadonlySet<unknown> | null | undefined;
      readonly keyOf?: undefined;
      /** Keys whose groups show though they are empty. They come first, in this order. */
      readonly always?: readonly unknown[];
    };

export interface Level<T> {
  /** Undefined if an item may have several keys. */
  readonly keyOf: ((item: T) => unknown) | undefined;
  /** At least one, and none twice. */
  readonly keysOf: (item: T) => readonly unknown[];
  /** The place of each key that always shows. */
  readonly always: ReadonlyMap<unknown, number>;
}

const NAME = 'groupedRows';

export function checkLevels(by: readonly GroupLevel<never>[]): void {
  if (!Array.isArray(by))
    throw new TypeError(`${NAME}: by must be an array of functions, one a level, got ${describe(by)}`);
  for (const level of by) {
    if (!level?.keyOf && !level?.keysOf) {
      checkFunction(NAME, 'each of by', level);
      continue;
    }
    const { keyOf, keysOf, always = [] } = checkOptions(NAME, level, ['keyOf', 'keysOf', 'always']);
    if (keyOf && keysOf) throw new TypeError(`${NAME}: a level has keyOf or keysOf, not both`);
    checkFunction(NAME, keyOf ? 'keyOf' : 'keysOf', keyOf ?? keysOf);
    if (!Array.isArray(always))
      throw new TypeError(`${NAME}: always must be an array of keys, got ${describe(always)}`);
    for (const key of always) checkKey(NAME, key);
  }
}

export function readLevel<T>(level: GroupLevel<T>): Level<T> {
  const given = typeof level === 'function' ? { keyOf: level, always: [] } : level;
  const always = new Map([...new Set(given.always)].map((key, place) => [key, place]));
  if (!given.keyOf) return { keyOf: undefined, keysOf: (item) => distinctKeys(given.keysOf(item)), always };
  const keyOf = checkedKeys(NAME, given.keyOf);
  return { keyOf, keysOf: (item) => [keyOf(item)], always };
}

function distinctKeys(given: unknown): unknown[] {
  const keys = checkAnswer(`${NAME}: keysOf`, given) ?? [];
  if (!Array.isArray(keys) && !(keys instanceof Set))
    throw new TypeError(`${NAME}: keysOf must give an array of keys, got ${describe(keys)}`);
  const distinct = Array.from(new Set<unknown>(keys), (key) => checkKey(NAME, key));
  return distinct.length > 0 ? distinct : [null];
}
