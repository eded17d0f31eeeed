// The rows folder slicer a snapshot's rows and the stream's changes into the rows of a cache, parsed just as `select *`
// would parse them.
import { type ObservableCache, SourceCache, asObservableCache, switchChanges } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import { SetUpError } from '../failures.js';
import type { TimeSlicer } from '../time-slicer.js';
import type { Row } from './row-reader.js';
import { isSameValue } from './same-value.js';

/** The first snapshot goes into the cache this many rows at a time: an edit for each row takes a sixth longer. */
const BATCH = 1000;

/**
 * A followed table's rows, which outlast sessions. The first snapshot is written to the cache as it is read, before the
 * application can see it. A later snapshot is compared with the cache as it is read, so that showing it costs only the
 * difference.
 */
export class FollowedTable {
  readonly cache: SourceCache<Row, unknown>;
  /** What the application gets. */
  readonly view: ObservableCache<Row, unknown>;
  private readonly shown: BehaviorSubject<SourceCache<Row, unknown>>;
  /** Of the first snapshot: the rows that are yet to go into the cache. */
  private batch: Row[] = [];
  /**
   * During a later snapshot: the keys that it has. The next fields are the rows that differ, and the keys that it
   * lacks.
   */
  private seen = new Set<unknown>();
  private changed: Row[] = [];
  private gone: unknown[] = [];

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
    this.forgetSnapshot();
    if (!this.isShown) this.cache.clear();
  }

  load(row: Row, key: unknown): void {
    const { cache, seen } = this;
    if (this.isShown) {
      if (seen.size === seen.add(key).size) throw this.keyedTwice(key);
      if (!isSameValue(cache.get(key), row)) this.changed.push(row);
    } else {
      if (cache.has(key)) throw this.keyedTwice(key);
      if (this.batch.push(row) === BATCH) this.addBatch();
    }
  }

  /** Finishes a snapshot. Call it when all of its rows are loaded. */
  async endSnapshot(slicer: TimeSlicer): Promise<void> {
    if (!this.isShown) return this.addBatch();
    for (const [i, key] of this.cache.keys().entries()) {
      if (!this.seen.has(key)) this.gone.push(key);
      if (i % 1000 === 0 && slicer.isOver) await slicer.rest();
    }
  }

  /** Shows the snapshot to the application. Call it in a transaction. */
  showSnapshot(): void {
    for (const key of this.gone) this.cache.remove(key);
    this.cache.addOrUpdateMany(this.changed);
    if (!this.isShown) this.shown.next(this.cache);
    this.forgetSnapshot();
  }

  /** A row's key. An object is refused, since each parse makes a new one that would never equal the last. */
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
    this.forgetSnapshot();
    this.view.dispose();
  }

  private addBatch(): void {
    const { cache } = this;
    const rows = this.batch.splice(0);
    const expected = cache.count + rows.length;
    cache.addOrUpdateMany(rows);
    if (cache.count === expected) return;
    throw this.keyedTwice(rows.map((row) => cache.keyOf(row)).find((key, i) => cache.get(key) !== rows[i]));
  }

  private forgetSnapshot(): void {
    [this.batch, this.seen, this.changed, this.gone] = [[], new Set(), [], []];
  }
}
