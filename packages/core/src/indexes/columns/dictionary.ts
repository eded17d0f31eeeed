import { Column, type RowId } from '../../structures/column.js';
import { SteadyMap } from '../../structures/steady-map.js';
import { type Scalar, type Value, identityOf, isArray } from '../queries/values.js';
import type { Aid } from './aid.js';
import { type Bits, widened } from './bits.js';
import { isSmallInteger } from '../../structures/keys.js';

/** A distinct value of a field. An array is one too, and its elements are further ones. */
export class Entry {
  /** How many rows have it, and the first of their chain, plus one. */
  rows = 0;
  head = 0;
  /** The arrays that it is an element of. */
  holders: Set<Entry> | undefined = undefined;

  constructor(
    readonly code: number,
    readonly value: Value,
    readonly identity: unknown,
    /** Of an array, the elements. An empty one has the blank, which it equals. */
    readonly elements?: readonly Entry[],
  ) {}
}

/** Gives each distinct value a code, so that a test is decided once for each; and chains the rows that have it. */
export class Dictionary implements Aid {
  /** By row, its value's code; 0 where there is no row. */
  codes!: Int32Array;
  /** By code. */
  entries!: (Entry | undefined)[];
  private unused!: number[];
  private scalars!: SteadyMap<unknown, Entry>;
  /** The scalars that are small integers once more, as ids often are. These need no hash. */
  private integers!: Column<Entry>;
  private arrays!: SteadyMap<unknown, Entry>;
  /** For each row the next and the previous of its chain, plus one. They are made for the first equality. */
  private links: Int32Array | undefined = undefined;

  get size(): number {
    return this.scalars.size + this.arrays.size;
  }

  /** Whether most of its codes have fallen out of use. */
  get isHollow(): boolean {
    return this.unused.length > 3 * this.size + (this.codes.length >> 4);
  }

  reset(capacity: number): void {
    this.codes = new Int32Array(capacity);
    this.entries = [undefined];
    this.unused = [];
    this.scalars = new SteadyMap();
    this.integers = new Column();
    this.arrays = new SteadyMap();
    this.links = undefined;
  }

  grow(capacity: number): void {
    this.codes = widened(this.codes, capacity);
    this.links &&= widened(this.links, 2 * capacity);
  }

  write(row: RowId, value: Value): void {
    if (this.codes[row] !== 0) this.erase(row);
    const entry = isArray(value) ? this.arrayEntry(value) : this.scalarEntry(value);
    this.codes[row] = entry.code;
    entry.rows++;
    if (this.links) link(this.links, row, entry);
  }

  erase(row: RowId): void {
    const { links } = this;
    const entry = this.entries[this.codes[row]]!;
    this.codes[row] = 0;
    if (links) {
      const [next, previous] = [links[2 * row], links[2 * row + 1]];
      if (previous === 0) entry.head = next;
      else links[2 * previous - 2] = next;
      if (next !== 0) links[2 * next - 1] = previous;
    }
    entry.rows--;
    this.dropIfUnused(entry);
  }

  /** The entries whose rows equal a value: its own, and the arrays that hold it. */
  entriesWith(identity: unknown): Entry[] {
    const entry = this.scalars.get(identity);
    return !entry ? [] : entry.holders ? [entry, ...entry.holders] : [entry];
  }

  /** Adds an entry's rows to a list. */
  collect(entry: Entry, rows: RowId[]): void {
    const links = this.links ?? this.linkAll();
    for (let row = entry.head - 1; row >= 0; row = links[2 * row] - 1) rows.push(row);
  }

  /** Takes out the rows whose code has no 1 in a table. */
  sift(bits: Bits, passes: Uint8Array): void {
    const { codes } = this;
    for (let word = 0; word < bits.length; word++) {
      if (bits[word] === 0) continue;
      let kept = 0;
      // Four at a time, since the loop costs as much as its work.
      for (let bit = 0, row = word << 5; bit < 32; bit += 4, row += 4)
        kept |=
          (passes[codes[row]] |
            (passes[codes[row + 1]] << 1) |
            (passes[codes[row + 2]] << 2) |
            (passes[codes[row + 3]] << 3)) <<
          bit;
      bits[word] &= kept;
    }
  }

  private scalarEntry(value: Scalar): Entry {
    const known = isSmallInteger(value) ? this.integers.get(value) : undefined;
    if (known) return known;
    const identity = identityOf(value);
    return this.scalars.get(identity) ?? this.add(this.scalars, value, identity);
  }

  private arrayEntry(value: readonly Scalar[]): Entry {
    const elements = value.map((each) => this.scalarEntry(each));
    const identity = identityOfAll(elements);
    return (
      this.arrays.get(identity) ??
      this.add(this.arrays, value, identity, value.length > 0 ? elements : [this.scalarEntry(null)])
    );
  }

  private add(all: SteadyMap<unknown, Entry>, value: Value, identity: unknown, elements?: Entry[]): Entry {
    const entry = new Entry(this.unused.pop() ?? this.entries.length, value, identity, elements);
    this.entries[entry.code] = entry;
    all.set(identity, entry);
    if (!elements && isSmallInteger(identity)) this.integers.set(identity, entry);
    for (const element of elements ?? []) (element.holders ??= new Set()).add(entry);
    return entry;
  }

  private dropIfUnused(entry: Entry): void {
    if (entry.rows > 0 || entry.holders?.size) return;
    (entry.elements ? this.arrays : this.scalars).delete(entry.identity);
    if (!entry.elements && isSmallInteger(entry.identity)) this.integers.set(entry.identity, undefined);
    this.entries[entry.code] = undefined;
    this.unused.push(entry.code);
    for (const element of entry.elements ?? [])
      if (element.holders!.delete(entry)) this.dropIfUnused(element);
  }

  private linkAll(): Int32Array {
    const { codes, entries } = this;
    const links = new Int32Array(2 * codes.length);
    for (let row = codes.length - 1; row >= 0; row--)
      if (codes[row] !== 0) link(links, row, entries[codes[row]]!);
    return (this.links = links);
  }
}

function link(links: Int32Array, row: RowId, entry: Entry): void {
  links[2 * row] = entry.head;
  links[2 * row + 1] = 0;
  if (entry.head !== 0) links[2 * entry.head - 1] = row + 1;
  entry.head = row + 1;
}

/** The codes as one Map key: a small integer if they fit into one, which spares building a string. */
function identityOfAll(elements: readonly Entry[]): number | string {
  if (elements.length > 3 || elements.some(({ code }) => code >= 1024))
    return elements.map(({ code }) => code).join();
  return elements.reduce((all, { code }) => 1024 * all + code, 0);
}
