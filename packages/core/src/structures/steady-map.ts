const GONE: unique symbol = /* @__PURE__ */ Symbol('gone');

/** A Map of this size is soon rebuilt anyway. */
const SMALL = 256;

/**
 * A Map in which a key may come and go for ever, at a steady cost.
 *
 * V8 leaves a hole in a key's chain each time that it is deleted, and closes the holes only when the table is full.
 * So in a large Map, one key that comes and goes gets slower each time. Here a deleted key keeps its entry, until an
 * eighth of all entries are such. A key that comes back before then keeps its place in the order.
 */
export class SteadyMap<K, V> {
  size = 0;
  private readonly entries = new Map<K, V | typeof GONE>();

  get(key: K): V | undefined {
    const value = this.entries.get(key);
    return GONE === value ? undefined : value;
  }

  has(key: K): boolean {
    const value = this.entries.get(key);
    return value === undefined ? this.entries.has(key) : GONE !== value;
  }

  set(key: K, value: V): void {
    if (!this.has(key)) this.size++;
    this.entries.set(key, value);
  }

  delete(key: K): boolean {
    const { entries } = this;
    if (!this.has(key)) return false;
    this.size--;
    if (entries.size <= SMALL) entries.delete(key);
    else entries.set(key, GONE);
    if (8 * this.size < 7 * entries.size)
      entries.forEach((value, each) => GONE === value && entries.delete(each));
    return true;
  }

  forEach(visit: (value: V, key: K) => void): void {
    this.entries.forEach((value, key) => GONE === value || visit(value, key));
  }
}

/** What a Map and a SteadyMap have in common for reading. */
export type Entries<K, V> = Pick<SteadyMap<K, V>, 'get' | 'has' | 'forEach'>;

export function valuesOf<V>(entries: Pick<Entries<unknown, V>, 'forEach'> | undefined): V[] {
  const values: V[] = [];
  entries?.forEach((value) => values.push(value));
  return values;
}
