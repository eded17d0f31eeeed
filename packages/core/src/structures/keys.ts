import { Column, IntColumn, NO_ROW, type RowId } from './column.js';
import type { Members } from './members.js';
import { SteadyMap } from './steady-map.js';
import { TextIndex } from './text-index.js';

/** Each row's key. The way back, from key to row, is built when it is first asked for. */
export class Keys<K = unknown> {
  private readonly keys = new Column<K>();
  /** Rows plus one. Ids are often small integers, and these need no hash. */
  private byInteger: IntColumn | undefined = undefined;
  private byText: TextIndex | undefined = undefined;
  private byHash: SteadyMap<K, RowId> | undefined = undefined;

  /** @param members Those of the table that owns the keys. */
  constructor(private readonly members: Members) {}

  keyOf(row: RowId): K {
    return this.keys.get(row) as K;
  }

  /** The row of a key, or NO_ROW. It may be one that is no member now. */
  rowOf(key: K): RowId {
    if (!this.byHash) this.index();
    if (isShortText(key)) return this.byText?.rowOf(key) ?? NO_ROW;
    return isSmallInteger(key) ? this.byInteger!.get(key) - 1 : (this.byHash!.get(key) ?? NO_ROW);
  }

  set(row: RowId, key: K): void {
    this.keys.set(row, key);
    if (!this.byHash) return;
    if (isShortText(key)) (this.byText ??= new TextIndex(this.keys)).set(key, row);
    else if (isSmallInteger(key)) this.byInteger!.set(key, row + 1);
    else this.byHash.set(key, row);
  }

  delete(row: RowId): void {
    const key = this.keyOf(row);
    if (this.byHash && this.rowOf(key) === row) {
      if (isShortText(key)) this.byText!.delete(key);
      else if (isSmallInteger(key)) this.byInteger!.set(key, 0);
      else this.byHash.delete(key);
    }
    this.keys.set(row, undefined);
  }

  reserve(width: number, count?: number): void {
    this.keys.reserve(width, count);
  }

  private index(): void {
    this.byInteger = new IntColumn();
    this.byHash = new SteadyMap();
    for (const row of this.members.toArray()) this.set(row, this.keyOf(row));
  }
}

export function isSmallInteger(key: unknown): key is number {
  return typeof key === 'number' && (key & 0x3fffffff) === key;
}

/** A longer one is left to the Map, since a string remembers the hash that a Map has made of it. */
function isShortText(key: unknown): key is string {
  return typeof key === 'string' && key.length <= 64;
}
