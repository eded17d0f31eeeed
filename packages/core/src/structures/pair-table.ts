import { isInt32 } from './key-map.js';

/** A cell is a key and its two values. */
const WIDTH = 3;
const LEAST_CELLS = 4;

/**
 * Two values for each key, in no order. Under a 32-bit integer key they lie in the table itself, so a lookup is
 * one cache miss, where a KeyMap of rows takes three. `seek` picks the key that the other members refer to.
 */
export class PairTable<A, B> {
  /** Linear probing. An empty cell's key is undefined. */
  private cells: unknown[] = emptyCells(LEAST_CELLS);
  private mask = LEAST_CELLS - 1;
  private taken = 0;
  /** A cell of its own for each key that is no such integer. */
  private others: Map<unknown, unknown[]> | undefined = undefined;
  private key: unknown = undefined;
  private holder: unknown[] = this.cells;
  private offset = 0;

  get size(): number {
    return this.taken + (this.others?.size ?? 0);
  }

  get first(): A {
    return this.holder[this.offset + 1] as A;
  }

  get second(): B {
    return this.holder[this.offset + 2] as B;
  }

  /** Says whether the key is present. */
  seek(key: unknown): boolean {
    this.key = key;
    if (isInt32(key)) {
      this.holder = this.cells;
      this.offset = this.probe(key);
    } else {
      this.holder = this.others?.get(key) ?? emptyCells(1);
      this.offset = 0;
    }
    return this.holder[this.offset] !== undefined;
  }

  /** Adds the key or changes its values. */
  put(first: A, second: B): void {
    const { holder, offset, key } = this;
    holder[offset + 1] = first;
    holder[offset + 2] = second;
    if (holder[offset] !== undefined) return;
    holder[offset] = isInt32(key) ? key : true;
    if (!isInt32(key)) (this.others ??= new Map()).set(key, holder);
    else if (3 * ++this.taken > 2 * this.mask) this.resize(2 * (this.mask + 1));
  }

  /** Removes the key, which must be present. */
  delete(): void {
    const { cells, mask, key } = this;
    this.holder = cells;
    this.key = undefined;
    if (!isInt32(key)) return void this.others!.delete(key);
    // Each later cell of the run moves into the gap, unless that would put it before its home.
    let gap = this.offset / WIDTH;
    for (let cell = (gap + 1) & mask; cells[WIDTH * cell] !== undefined; cell = (cell + 1) & mask) {
      if (((cell - this.home(cells[WIDTH * cell] as number)) & mask) < ((cell - gap) & mask)) continue;
      copyCell(cells, WIDTH * cell, cells, WIDTH * gap);
      gap = cell;
    }
    copyCell(EMPTY, 0, cells, WIDTH * gap);
    if (8 * --this.taken < mask && mask >= LEAST_CELLS) this.resize((mask + 1) / 2);
  }

  private home(key: number): number {
    return Math.imul(key, 0x9e3779b1) >>> Math.clz32(this.mask);
  }

  /** The offset of the key's cell, or of the empty one that it would take. */
  private probe(key: number): number {
    const { cells, mask } = this;
    let cell = this.home(key);
    while (cells[WIDTH * cell] !== undefined && cells[WIDTH * cell] !== key) cell = (cell + 1) & mask;
    return WIDTH * cell;
  }

  private resize(count: number): void {
    const old = this.cells;
    this.holder = this.cells = emptyCells(count);
    this.mask = count - 1;
    for (let offset = 0; offset < old.length; offset += WIDTH) {
      if (old[offset] !== undefined) copyCell(old, offset, this.cells, this.probe(old[offset] as number));
    }
  }
}

const EMPTY = [undefined, undefined, undefined];

function emptyCells(count: number): unknown[] {
  return new Array(WIDTH * count).fill(undefined);
}

function copyCell(from: readonly unknown[], start: number, to: unknown[], offset: number): void {
  for (let i = 0; i < WIDTH; i++) to[offset + i] = from[start + i];
}
