import {
  type ChangeSet,
  ChangeSetError,
  type Row,
  type RowChange,
  composeChanges,
  diffList,
  trackRows,
} from 'deltaset';
import type { News } from '../wire/protocol.js';
import { type SnapshotRules, Snapshots } from '../wire/snapshots.js';
import { checkKey, operationsOf } from './operations.js';

/** Below this many waiting changes, netting them is not worth a pass over the view. */
const FEW = 16;

/**
 * The changes of one view that a client has yet to get. They wait as they are until they outnumber the rows, and are
 * netted from then on, so what waits is bounded by the size of the view.
 */
export class Backlog {
  /** The rows as the client has them; or, while netting, as they are now, with the net changes since. */
  private readonly rows = trackRows<unknown>('a remote view');
  private waiting: ChangeSet[] = [];
  private weight = 0;
  /** While netting, the rows as the client has them. */
  private sent: Row<unknown>[] | undefined = undefined;
  private latest: (ChangeSet & Pick<News, 'window'>) | undefined = undefined;
  private isInitial = true;
  /**
   * A copy of each waiting item, made when the view last emitted it. The item itself may since have been mutated into
   * something that this client must not see.
   */
  private snapshots = new Map<unknown, unknown>();

  constructor(private readonly rules: SnapshotRules) {}

  add(changeSet: ChangeSet): void {
    if (changeSet?.initial !== !this.latest)
      throw new ChangeSetError(
        'A remote view must start once: use switchChanges in place of switchMap, and shareChanges of share',
      );
    this.takeSnapshots(changeSet);
    this.latest = changeSet;
    if (this.sent) return this.net(changeSet);
    this.waiting.push(changeSet);
    this.weight += 1;
    for (const change of changeSet.changes) this.weight += 'items' in change ? change.items.length : 1;
    if (this.waiting.length === 1 || this.weight <= FEW + this.rows.size) return;
    this.sent = this.rows.toArray();
    for (const each of this.waiting.splice(0)) this.rows.apply(each);
  }

  take(): Omit<News, 'id'> & { data: unknown[] } {
    const { rows, sent, isInitial, snapshots } = this;
    const { kind, window } = this.latest!;
    const changes = sent ? netChanges(kind, sent, rows.toArray(), rows.take()) : this.applyWaiting();
    this.sent = undefined;
    this.snapshots = new Map();
    this.weight = 0;
    this.isInitial = false;
    this.latest = { kind, window, initial: false, changes: [] };
    const { operations, data } = operationsOf(changes, (item) => snapshots.get(item) ?? item);
    return { kind, initial: isInitial || undefined, changes: operations, window, data };
  }

  private takeSnapshots({ changes }: ChangeSet): void {
    const snapshots = new Snapshots(this.rules);
    const take = (item: unknown): void => {
      const snapshot = snapshots.of(item);
      if (typeof item === 'object') this.snapshots.set(item, snapshot);
    };
    for (const change of changes) {
      if ('key' in change) checkKey(change.key);
      if (change.reason === 'addRange') change.items.forEach(take);
      else if (change.reason === 'add' || change.reason === 'replace' || change.reason === 'refresh')
        take(change.item);
    }
  }

  private net(changeSet: ChangeSet): void {
    const { rows, snapshots } = this;
    rows.apply(changeSet);
    if (snapshots.size <= 2 * rows.size) return;
    const held = new Set(rows.toArray().map(({ item }) => item));
    this.snapshots = new Map([...snapshots].filter(([item]) => held.has(item)));
  }

  private applyWaiting(): ChangeSet['changes'] {
    const all = composeChanges(this.waiting.splice(0));
    this.rows.apply(all);
    this.rows.take();
    return all.changes;
  }
}

function netChanges(
  kind: ChangeSet['kind'],
  before: Row<unknown>[],
  after: Row<unknown>[],
  touched: readonly RowChange<unknown>[],
): ChangeSet['changes'] {
  const updated = new Set(
    touched.filter(({ reason }) => reason === 'replace' || reason === 'refresh').map(({ row }) => row),
  );
  if (kind === 'cache') {
    const [old, now] = [before, after].map((rows) => new Map(rows.map((row) => [row.key, row])));
    const isNews = (row: Row<unknown>): boolean => old.get(row.key) !== row || updated.has(row);
    return [
      ...before
        .filter(({ key }) => !now.has(key))
        .map(({ key, item }) => ({ reason: 'remove' as const, key, item })),
      ...after.filter(isNews).map(({ key, item }) => ({
        reason: old.has(key) ? ('refresh' as const) : ('add' as const),
        key,
        item,
      })),
    ];
  }
  const { changes } = diffList(before, after, { keyOf: (row) => row, equals: (row) => !updated.has(row) });
  return changes.map((change) =>
    'items' in change
      ? { ...change, items: change.items.map(({ item }) => item) }
      : { ...change, item: change.item.item },
  );
}
