/** A value as an error message shows it. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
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
  if (typeof key === 'object' && (key instanceof Date || Array.isArray(key))) {
    const [what, fix] = key instanceof Date ? ['a Date', 'date.getTime()'] : ['an array', "parts.join('|')"];
    throw new TypeError(
      `${call}: ${what} as a key would compare by reference; use a number or string, such as ${fix}`,
    );
  }
  return key;
}

/** Copies an iterable argument. A string is one item, never a range of characters. */
export function toItems<T>(call: string, items: Iterable<T>): T[] {
  if (typeof items === 'string') return [items as T];
  if (typeof items?.[Symbol.iterator] !== 'function') {
    throw new TypeError(`${call}: expected an iterable, got ${describe(items)}`);
  }
  return Array.from(items);
}
