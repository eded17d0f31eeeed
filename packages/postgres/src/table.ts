import { isDeepStrictEqual } from 'node:util';
import { type ObservableCache, SourceCache, asObservableCache, switchChanges } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import { SetUpError } from './failures.js';
import type { Row } from './row-reader.js';

/** A table's rows, from one session to the next. The first snapshot goes into the cache piece by piece, out of sight. */
export class Table {
  readonly cache: SourceCache<Row, unknown>;
  /** What the application gets. */
  readonly view: ObservableCache<Row, unknown>;
  private readonly shown: BehaviorSubject<SourceCache<Row, unknown>>;
  /** The rows of the snapshot that is being read. */
  private snapshot: Row[] = [];

  constructor(
    readonly name: string,
    keyOf: (row: Row) => unknown,
  ) {
    this.cache = new SourceCache(keyOf);
    this.shown = new BehaviorSubject(new SourceCache(keyOf));
    this.view = asObservableCache(this.shown.pipe(switchChanges((cache) => cache.connect())));
  }

  private get isShown(): boolean {
    return this.shown.value === this.cache;
  }

  beginSnapshot(): void {
    this.snapshot = [];
    if (!this.isShown) this.cache.clear();
  }

  load(rows: Row[]): void {
    for (const row of rows) this.snapshot.push(row);
    if (this.isShown) return;
    this.cache.addOrUpdateMany(rows);
    this.checkKeys();
  }

  /** Call it in a transaction, which takes it back if it throws. */
  endSnapshot(): void {
    if (this.isShown) this.cache.editDiff(this.snapshot, isDeepStrictEqual);
    else this.shown.next(this.cache);
    this.checkKeys();
    this.snapshot = [];
  }

  /** A key that is an object would never be met again. */
  keyOf(row: Row): unknown {
    try {
      const key = this.cache.keyOf(row);
      if (key === undefined || typeof key === 'object')
        throw new Error(`it gave ${key ? 'an object; use a string, a number or compositeKey' : key}`);
      return key;
    } catch (error) {
      throw new SetUpError(`keyOf has failed for a row of ${this.name}: ${(error as Error)?.message}`);
    }
  }

  keyedTwice(key: unknown): Error {
    return new SetUpError(
      `keyOf gives two rows of ${this.name} the key ${String(key)}. Use columns that are unique`,
    );
  }

  dispose(): void {
    this.snapshot = [];
    this.view.dispose();
  }

  private checkKeys(): void {
    const { cache, snapshot } = this;
    if (cache.count === snapshot.length) return;
    const keys = new Set<unknown>();
    throw this.keyedTwice(snapshot.map(cache.keyOf).find((key) => keys.size === keys.add(key).size));
  }
}
