/**
 * A Map, in order of insertion, that is several times faster while all keys are 32-bit integers, as ids often
 * are. In a large collection a lookup costs its cache misses: this table is small, and keeps neighbouring keys
 * together, where the built-in one scatters them. At the first other key it turns into a built-in Map.
 */
export class KeyMap<K, V> {
  private general: Map<K, V> | undefined = undefined;
  /** Keys and values, alternating. A deleted pair is undefined twice, until the next rebuild. */
  private pairs: unknown[] = [];
  /** How much of `pairs` is in use. */
  private end = 0;
  /**
   * Open addressing: a slot holds the index of a value in `pairs`, or 0. There are no slots for as long as
   * the keys count up from `firstKey`, since a key then gives its own index.
   */
  private slots: Int32Array | undefined = undefined;
  private firstKey = 0;
  private count = 0;

  get size(): number {
    return this.general ? this.general.size : this.count;
  }

  /** Makes room in a new map, which spares a large load the copies of growing. */
  reserve(count: number): void {
    if (this.end === 0 && !this.general) this.pairs = new Array(2 * count);
  }

  get(key: K): V | undefined {
    if (this.general) return this.general.get(key);
    const index = this.find(key);
    return index > 0 ? (this.pairs[index] as V) : undefined;
  }

  has(key: K): boolean {
    return this.general ? this.general.has(key) : this.find(key) > 0;
  }

  set(key: K, value: V): void {
    if (!this.general && !isInt32(key)) this.generalize();
    if (this.general) return void this.general.set(key, value);
    const index = this.find(key);
    if (index > 0) return void (this.pairs[index] = value);
    const id = (key as number) | 0;
    if (this.end === 0) this.firstKey = id;
    // At most two thirds of the slots are ever taken.
    if (this.slots ? 3 * (this.end + 2) > 4 * this.slots.length : 2 * (id - this.firstKey) !== this.end)
      this.rebuild();
    this.pairs[this.end++] = id;
    this.pairs[this.end++] = value;
    if (this.slots) this.link(this.slots, id, this.end - 1);
    this.count++;
  }

  delete(key: K): void {
    if (this.general) return void this.general.delete(key);
    const index = this.find(key);
    if (index === 0) return;
    this.pairs[index - 1] = this.pairs[index] = undefined;
    if (--this.count * 16 < this.pairs.length - 64) this.rebuild();
  }

  /** One result for each entry, in order. `project` must not change the map. */
  map<R>(project: (value: V, key: K) => R): R[] {
    const results = new Array<R>(this.size);
    const { pairs } = this;
    let filled = 0;
    this.general?.forEach((value, key) => (results[filled++] = project(value, key)));
    for (let i = 0; i < this.end; i += 2) {
      if (pairs[i] !== undefined) results[filled++] = project(pairs[i + 1] as V, pairs[i] as K);
    }
    return results;
  }

  values(): V[] {
    return this.map((value) => value);
  }

  /** A probe draws on more of the key at each step, and in the end visits every slot. */
  private find(key: unknown): number {
    if (!isInt32(key)) return 0;
    const { slots, pairs } = this;
    if (!slots) {
      const index = 2 * (key - this.firstKey);
      return index >= 0 && index < this.end && pairs[index] === key ? index + 1 : 0;
    }
    const mask = slots.length - 1;
    for (let slot = home(key, mask), rest = key >>> 5; ; slot = (5 * slot + 1 + rest) & mask, rest >>>= 5) {
      const index = slots[slot];
      if (index === 0 || pairs[index - 1] === key) return index;
    }
  }

  /** Takes the first slot on the key's probe that is free, or whose pair was deleted. */
  private link(slots: Int32Array, key: number, index: number): void {
    const { pairs } = this;
    const mask = slots.length - 1;
    let slot = home(key, mask);
    for (let rest = key >>> 5; slots[slot] !== 0 && pairs[slots[slot] - 1] !== undefined; rest >>>= 5) {
      slot = (5 * slot + 1 + rest) & mask;
    }
    slots[slot] = index;
  }

  private rebuild(): void {
    if (2 * this.count < this.end) this.compact();
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * this.count + 16)));
    for (let i = 0; i < this.end; i += 2) this.link(this.slots, this.pairs[i] as number, i + 1);
  }

  private compact(): void {
    const { pairs, end } = this;
    this.pairs = new Array(2 * this.count);
    this.end = 0;
    for (let i = 0; i < end; i += 2) {
      if (pairs[i] === undefined) continue;
      this.pairs[this.end++] = pairs[i];
      this.pairs[this.end++] = pairs[i + 1];
    }
  }

  private generalize(): void {
    this.general = new Map(this.map((value, key) => [key, value]));
    this.pairs = [];
    this.end = 0;
    this.slots = undefined;
  }
}

/** Neighbouring keys get neighbouring slots; the bits above the mask scatter keys that are far apart. */
function home(key: number, mask: number): number {
  return (key + (Math.imul(key & ~mask, 0x9e3779b1) >>> Math.clz32(mask))) & mask;
}

export function isInt32(key: unknown): key is number {
  return typeof key === 'number' && (key | 0) === key;
}
