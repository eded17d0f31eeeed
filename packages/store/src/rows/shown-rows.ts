// The rows folder holds a table's rows, and the rules for which news counts. A row never goes back to an older version,
// and a removed row does not come back by news that is older than its removal.
import { SourceCache, type WriteTable, hasSameContent, transaction } from 'deltaset';

export type Row = Record<string, unknown>;
export type Key = unknown;

/**
 * A table's confirmed rows under its pending writes. There is one cache, of the rows as they show. Only for a key with
 * pending writes is the confirmed row kept apart, so a table takes hardly more memory than a cache.
 */
export class ShownRows {
  readonly cache: SourceCache<Row, Key>;
  /** Hears of the keys whose confirmed rows have changed. */
  onChange: ((keys: readonly Key[]) => void) | undefined = undefined;
  private readonly covered = new SourceCache<{ key: Key; row: Row | undefined }, Key>(({ key }) => key);

  constructor(readonly writes: WriteTable) {
    this.cache = new SourceCache(writes.keyOf);
    writes.viewers.add(this);
  }

  get isEmpty(): boolean {
    return this.cache.count + this.covered.count === 0;
  }

  hasPendingWrites(key: Key): boolean {
    return this.covered.count > 0 && this.covered.has(key);
  }

  confirmedRow(key: Key): Row | undefined {
    return this.hasPendingWrites(key) ? this.covered.get(key)!.row : this.cache.get(key);
  }

  /** O(n). */
  confirmedRows(): readonly Row[] {
    const { cache, covered, writes } = this;
    if (covered.count === 0) return cache.items;
    const uncovered = cache.items.filter((row) => !covered.has(writes.keyOf(row)));
    return uncovered.concat(covered.items.flatMap(({ row }) => (row ? [row] : [])));
  }

  /** Changes the confirmed rows, as one edit. */
  apply(changed: readonly Row[], removed: readonly Key[]): void {
    const { cache, covered, writes } = this;
    if (changed.length + removed.length === 0) return;
    if (writes.hasRenames) for (const row of changed) writes.forgetTemporary(writes.keyOf(row));
    this.onChange?.([...changed.map(writes.keyOf), ...removed]);
    if (removed.length + covered.count === 0)
      return changed.length === 1 ? cache.addOrUpdate(changed[0]) : cache.addOrUpdateMany(changed);
    transaction(() => {
      for (const row of changed) this.set(writes.keyOf(row), row);
      for (const key of removed) this.set(key, undefined);
    });
  }

  /** The writer calls it when a key's pending writes have changed. */
  noteChange(key: Key): void {
    this.set(key, this.confirmedRow(key));
  }

  private set(key: Key, confirmed: Row | undefined): void {
    const { cache, covered, writes } = this;
    const isPending = writes.netChanges.has(key);
    if (isPending) covered.addOrUpdate({ key, row: confirmed });
    else covered.remove(key);
    const [before, shown] = [cache.get(key), isPending ? writes.shownRow(key) : confirmed];
    // An added row cannot always be given its new key, if that is made of several fields. It then shows once it is loaded.
    if (!shown || writes.keyOf(shown) !== key) cache.remove(key);
    else if (shown !== before && !(isPending && hasSameContent(shown, before))) cache.addOrUpdate(shown);
  }
}
