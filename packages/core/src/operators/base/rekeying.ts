import { checkKey } from '../../changes/arguments.js';
import type { CacheChange, ChangeSet } from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { Heap } from '../../structures/heap.js';
import type { Entry } from '../../structures/tree-node.js';
import { cacheChangeBetween } from './cache-change-between.js';
import { RowTable, type TableRow, type Touch } from './row-table.js';

interface Claim<T, K> extends Entry {
  readonly row: TableRow<T, Claim<T, K>>;
  readonly arrival: number;
  bucket: Bucket<T, K> | undefined;
}

interface Bucket<T, K> {
  readonly key: K;
  /** Most keys have one claim, and need no heap. */
  claims: Claim<T, K> | Heap<Claim<T, K>> | undefined;
  shown: T | typeof ABSENT;
}

/** Turns one stream's changesets into a cache's. Of several items with one key, the last counts. */
export class Rekeying<T, K> {
  private readonly rows: RowTable<T, Claim<T, K>>;
  private readonly buckets = new Map<K, Bucket<T, K>>();
  private arrivals = 0;

  constructor(
    private readonly name: string,
    private readonly keyOf: (item: T) => K,
  ) {
    this.rows = new RowTable(name);
  }

  apply(changeSet: ChangeSet<T> | undefined): CacheChange<T, K>[] {
    this.rows.apply(changeSet);
    const touches = this.rows.take();
    const changed = this.withdraw(touches);
    const updates = new Map<Claim<T, K>, string>();
    for (const { row, reason } of touches) {
      if (reason === 'remove') continue;
      const claim = (row.state ??= { row, arrival: this.arrivals++, bucket: undefined, place: undefined });
      if (reason !== 'move') claim.bucket = this.bucketFor(checkKey(this.name, this.keyOf(row.item)));
      if (reason !== 'add') updates.set(claim, reason);
      this.lodge(claim, claim.bucket!);
      changed.add(claim.bucket!);
    }
    const changes: CacheChange<T, K>[] = [];
    for (const bucket of changed) {
      const winner = bucket.claims instanceof Heap ? bucket.claims.peek() : bucket.claims;
      const item = winner ? winner.row.item : ABSENT;
      const change = cacheChangeBetween(bucket.key, bucket.shown, item, winner && updates.get(winner));
      if (change) changes.push(change);
      bucket.shown = item;
      if (!winner) this.buckets.delete(bucket.key);
    }
    return changes;
  }

  /** Takes all touched claims out before any is compared: a moved or removed row has a stale position. */
  private withdraw(touches: readonly Touch<T, Claim<T, K>>[]): Set<Bucket<T, K>> {
    const changed = new Set<Bucket<T, K>>();
    const stale = new Map<Heap<Claim<T, K>>, Claim<T, K>[]>();
    for (const { row } of touches) {
      const bucket = row.state?.bucket;
      if (!bucket) continue;
      changed.add(bucket);
      if (!(bucket.claims instanceof Heap)) bucket.claims = undefined;
      else if (!stale.get(bucket.claims)?.push(row.state!)) stale.set(bucket.claims, [row.state!]);
    }
    stale.forEach((claims, heap) => heap.removeAll(claims));
    return changed;
  }

  private bucketFor(key: K): Bucket<T, K> {
    let bucket = this.buckets.get(key);
    if (!bucket) this.buckets.set(key, (bucket = { key, claims: undefined, shown: ABSENT }));
    return bucket;
  }

  private lodge(claim: Claim<T, K>, bucket: Bucket<T, K>): void {
    const { claims } = bucket;
    if (!claims) {
      bucket.claims = claim;
    } else if (claims instanceof Heap) {
      claims.push(claim);
    } else {
      const { rows } = this;
      bucket.claims = new Heap((a, b) =>
        rows.kind === 'list' ? rows.tree.compare(b.row, a.row) : b.arrival - a.arrival,
      );
      bucket.claims.load([claims, claim]);
    }
  }
}
