import { Column, type RowId } from '../../structures/column.js';
import { isSmallInteger } from '../../structures/keys.js';
import { SteadyMap } from '../../structures/steady-map.js';
import { hashOf } from '../../values/equality.js';
import { ValueMap } from '../../values/value-map.js';
import { type Scalar, type Value, isArray } from '../queries/values.js';
import type { Accelerator } from './accelerator.js';
import { type Bits, widened } from './bits.js';

/** A distinct value of a field. An array has an entry, and so has each of its elements. */
export class Entry {
  /** How many rows have this very value; and how many more have it as an element of their array. */
  rows = 0;
  rowsInArrays = 0;
  /** The first row of its posting list, plus one. */
  head = 0;
  /** The entries of the arrays that it is an element of. */
  arrays: Set<Entry> | undefined = undefined;

  /** @param value That of the first row that had it. A view must not hand it out, as that may be anyone's row. */
  constructor(
    readonly code: number,
    readonly value: Value,
    readonly hash: unknown,
    /** Of an array, its distinct elements. An empty array has the blank, which it equals. */
    readonly elements?: readonly Entry[],
  ) {}
}

/**
 * Dictionary encoding of a field. Each distinct value has a code, so that a test is decided once for each value, and a
 * posting list of the rows that have it.
 */
export class Dictionary implements Accelerator {
  /** By row, its value's code; 0 where there is no row. */
  codes!: Int32Array;
  /** By code. */
  entries!: (Entry | undefined)[];
  private unusedCodes!: number[];
  private scalars!: ValueMap<Entry>;
  /** The scalars that are small integers once more, as ids often are. These need no hash. */
  private integers!: Column<Entry>;
  private arrays!: SteadyMap<unknown, Entry>;
  /** The posting lists: for each row, the next and the previous of its list, plus one. Made when one is first read. */
  private links: Int32Array | undefined = undefined;

  get size(): number {
    return this.scalars.size + this.arrays.size;
  }

  /** One more than the greatest code. */
  get codeCount(): number {
    return this.entries.length;
  }

  get isMostlyUnused(): boolean {
    return this.unusedCodes.length > 3 * this.size + (this.codes.length >> 4);
  }

  reset(capacity: number): void {
    this.codes = new Int32Array(capacity);
    this.entries = [undefined];
    this.unusedCodes = [];
    this.scalars = new ValueMap();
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
    countRow(entry, 1);
    if (this.links) link(this.links, row, entry);
  }

  erase(row: RowId): void {
    const { links } = this;
    const entry = this.entries[this.codes[row]];
    if (!entry) return;
    this.codes[row] = 0;
    if (links) {
      const [next, previous] = [links[2 * row], links[2 * row + 1]];
      if (previous === 0) entry.head = next;
      else links[2 * previous - 2] = next;
      if (next !== 0) links[2 * next - 1] = previous;
    }
    countRow(entry, -1);
    this.dropIfUnused(entry);
  }

  /** The dictionary's own copy of a row's array if nothing could tell the two apart, so that equal arrays share one. */
  sharedCopy(row: RowId, array: readonly Scalar[]): Value {
    const shared = this.entries[this.codes[row]]!.value as readonly Scalar[];
    return array.every((element, i) => Object.is(element, shared[i])) ? shared : array;
  }

  /** How many rows equal a value, or have it in their array. O(1). */
  countOf(value: Scalar): number {
    const entry = this.scalars.get(value);
    return entry ? entry.rows + entry.rowsInArrays : 0;
  }

  /** The entries whose rows equal a value: its own, and those of the arrays that hold it. */
  entriesWith(value: Scalar): Entry[] {
    const entry = this.scalars.get(value);
    return !entry ? [] : entry.arrays ? [entry, ...entry.arrays] : [entry];
  }

  /** Appends an entry's posting list to some rows. */
  collect(entry: Entry, rows: RowId[]): void {
    const links = this.links ?? this.linkAll();
    for (let row = entry.head - 1; row >= 0; row = links[2 * row] - 1) rows.push(row);
  }

  /** Takes out the rows whose code has no 1 in `passes`. */
  filter(bits: Bits, passes: Uint8Array): void {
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

  /** Takes out the rows whose value fails a test, which is asked once for each distinct value of any row. */
  filterByValue(bits: Bits, test: (value: Value) => boolean): void {
    const passes = new Uint8Array(this.entries.length);
    for (const entry of this.entries) if (entry?.rows && test(entry.value)) passes[entry.code] = 1;
    this.filter(bits, passes);
  }

  private scalarEntry(value: Scalar): Entry {
    const known = isSmallInteger(value) ? this.integers.get(value) : undefined;
    if (known) return known;
    const hash = hashOf(value);
    let entry = this.scalars.get(value, hash);
    if (entry) return entry;
    this.scalars.add(value, (entry = this.newEntry(value, hash)), hash);
    if (isSmallInteger(hash)) this.integers.set(hash, entry);
    return entry;
  }

  private arrayEntry(value: readonly Scalar[]): Entry {
    const elements = value.map((each) => this.scalarEntry(each));
    const hash = hashOfCodes(elements);
    let entry = this.arrays.get(hash);
    if (entry) return entry;
    entry = this.newEntry(value, hash, value.length > 0 ? [...new Set(elements)] : [this.scalarEntry(null)]);
    this.arrays.set(hash, entry);
    for (const element of entry.elements!) (element.arrays ??= new Set()).add(entry);
    return entry;
  }

  private newEntry(value: Value, hash: unknown, elements?: Entry[]): Entry {
    const entry = new Entry(this.unusedCodes.pop() ?? this.entries.length, value, hash, elements);
    return (this.entries[entry.code] = entry);
  }

  private dropIfUnused(entry: Entry): void {
    if (entry.rows > 0 || entry.arrays?.size) return;
    if (entry.elements) this.arrays.delete(entry.hash);
    else this.scalars.delete(entry.hash, entry);
    if (!entry.elements && isSmallInteger(entry.hash)) this.integers.set(entry.hash, undefined);
    this.entries[entry.code] = undefined;
    this.unusedCodes.push(entry.code);
    for (const element of entry.elements ?? []) {
      element.arrays!.delete(entry);
      this.dropIfUnused(element);
    }
  }

  private linkAll(): Int32Array {
    const { codes, entries } = this;
    const links = new Int32Array(2 * codes.length);
    for (let row = codes.length - 1; row >= 0; row--)
      if (codes[row] !== 0) link(links, row, entries[codes[row]]!);
    return (this.links = links);
  }
}

function countRow(entry: Entry, step: number): void {
  const { elements } = entry;
  entry.rows += step;
  for (let i = 0; elements && i < elements.length; i++) elements[i].rowsInArrays += step;
}

function link(links: Int32Array, row: RowId, entry: Entry): void {
  links[2 * row] = entry.head;
  links[2 * row + 1] = 0;
  if (entry.head !== 0) links[2 * entry.head - 1] = row + 1;
  entry.head = row + 1;
}

/** The codes as one Map key: a small integer if they fit into one, which spares building a string. */
function hashOfCodes(elements: readonly Entry[]): number | string {
  if (elements.length > 3 || elements.some(({ code }) => code >= 1024))
    return elements.map(({ code }) => code).join();
  return elements.reduce((all, { code }) => 1024 * all + code, 0);
}
