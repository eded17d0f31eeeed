import { warn } from './warnings.js';

/**
 * A value as an error message shows it.
 *
 * Cost: O(1).
 * @example
 * describe([1]); // 'an array'
 */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `the BigInt ${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (isPromise(value)) return 'a Promise';
  if ('connect' in value) return 'a collection, whose stream is its connect()';
  return Array.isArray(value) ? 'an array' : 'pipe' in value ? 'an Observable' : 'an object';
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Refuses an answer that has yet to come: a Promise would count as true. */
export function checkAnswer<V>(call: string, answer: V): V {
  if (typeof answer !== 'object' || !(answer instanceof Promise)) return answer;
  throw new TypeError(
    `${call}: the function is async, and its Promise is no answer; use filterOn or transformAsync first`,
  );
}

/** A mistyped option does nothing, so it is warned of. */
export function checkOptions<O>(call: string, options: O, known: readonly (keyof O & string)[]): O {
  if (typeof options !== 'object' || isPromise(options) || (options && 'schedule' in options)) {
    warn(
      `${call}: ${describe(options)} is ignored, as options are an object with any of ${known.join(', ')}`,
    );
  } else {
    for (const name of Object.keys(options ?? {}))
      if (!known.includes(name as never))
        warn(`${call}: the option ${name} is ignored; there are ${known.join(', ')}`);
  }
  return options;
}

export function checkFunction(call: string, name: string, value: unknown): void {
  if (typeof value !== 'function') {
    throw new TypeError(`${call}: ${name} must be a function, got ${describe(value)}`);
  }
}

export function checkInteger(call: string, name: string, value: number, least = 0, most = Infinity): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`;
  const demand = most < least ? 'is out of range, as the list is empty' : `must be an integer ${range}`;
  throw new RangeError(`${call}: ${name} ${demand}, got ${describe(value)}`);
}

export function checkOneOf<V>(call: string, name: string, value: V, allowed: readonly V[]): void {
  if (!allowed.includes(value)) {
    throw new TypeError(`${call}: ${name} must be one of ${allowed.join(', ')}, got ${describe(value)}`);
  }
}

/** Refuses the keys that look like values but compare by reference. */
export function checkKey<K>(call: string, key: K): K {
  if (typeof key !== 'object' || key === null) return key;
  if (key instanceof Date || Array.isArray(key)) {
    const [what, fix] =
      key instanceof Date
        ? ['a Date', 'date.getTime()']
        : ['an array', "parts.join('|') or compositeKey(...parts)"];
    throw new TypeError(
      `${call}: ${what} as a key would compare by reference; use a number or string, such as ${fix}`,
    );
  }
  return key;
}

/** A selector whose keys are checked. Its first object is asked for twice, to see whether that is made anew. */
export function checkedKeys<T, K>(call: string, keyOf: (item: T) => K): (item: T) => K {
  let isVetted = false;
  return (item) => {
    const key = keyOf(item);
    if (typeof key !== 'object' || key === null || Object.is(key, item)) return checkKey(call, key);
    checkKey(call, checkAnswer(call, key));
    if (
      !isVetted &&
      (String((key as Record<symbol, unknown>)[Symbol.toStringTag]).startsWith('Temporal') ||
        keyOf(item) !== key)
    )
      warn(
        `${call}: an object as a key compares by reference, so equal ones differ; use a string, or compositeKey(...parts)`,
      );
    isVetted = true;
    return key;
  };
}

/** Copies an iterable argument. A string is one item, never a range of characters. */
export function toItems<T>(call: string, items: Iterable<T>): T[] {
  if (typeof items === 'string') return [items as T];
  if (typeof items?.[Symbol.iterator] !== 'function') {
    throw new TypeError(`${call}: expected an iterable, got ${describe(items)}`);
  }
  return Array.from(items);
}
