import type { Column, RowId } from './column.js';

/** Random, so that keys cannot be chosen beforehand to collide. */
const SEED = /* @__PURE__ */ (() => (Math.random() * 2 ** 30) | 0)();
const LEAST_CELLS = 16;

function hashOf(text: string): number {
  let hash = SEED;
  for (let i = 0; i < text.length; i++) {
    hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Rows by their text keys. A Map reads every key along a chain before it knows the row, and in a large table each
 * read is a wait for memory. Here the hash stands beside the row, so only the key that matches is read.
 */
export class TextIndex {
  private count = 0;
  /** Pairs of a hash and a row plus one, each at the first free place from where its hash points. */
  private cells = new Int32Array(LEAST_CELLS);

  constructor(private readonly keys: Column<unknown>) {}

  rowOf(key: string): RowId {
    return this.cells[this.find(key, hashOf(key)) + 1] - 1;
  }

  set(key: string, row: RowId): void {
    const hash = hashOf(key);
    const at = this.find(key, hash);
    if (this.cells[at + 1] === 0) this.count++;
    this.cells[at] = hash;
    this.cells[at + 1] = row + 1;
    if (3 * this.count > this.cells.length) this.resize(2 * this.cells.length);
  }

  /** Of a key that is there, and is still in the column. */
  delete(key: string): void {
    const { cells } = this;
    const mask = cells.length - 2;
    let gap = this.find(key, hashOf(key));
    // Each later pair that a search reaches by way of the gap moves into it.
    for (let at = (gap + 2) & mask; cells[at + 1] !== 0; at = (at + 2) & mask) {
      if (((at - (cells[at] & mask)) & mask) >= ((at - gap) & mask))
        cells.copyWithin(gap, (gap = at), at + 2);
    }
    cells[gap + 1] = 0;
    if (16 * --this.count < cells.length && cells.length > LEAST_CELLS) this.resize(cells.length / 2);
  }

  /** The place of a key's pair, or the free one where it would go. */
  private find(key: string, hash: number): number {
    const { cells, keys } = this;
    const mask = cells.length - 2;
    let at = hash & mask;
    while (cells[at + 1] !== 0 && (cells[at] !== hash || keys.get(cells[at + 1] - 1) !== key))
      at = (at + 2) & mask;
    return at;
  }

  private resize(length: number): void {
    const old = this.cells;
    const cells = (this.cells = new Int32Array(length));
    const mask = length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = old[from] & mask;
      while (cells[at + 1] !== 0) at = (at + 2) & mask;
      cells[at] = old[from];
      cells[at + 1] = old[from + 1];
    }
  }
}
