import { isSame } from '../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import { transform } from '../operators/transforming/transform.js';
import { scheduler } from '../propagation/scheduler.js';
import { asObservableCache } from '../sources/as-observable-cache.js';
import { SourceCache } from '../sources/source-cache.js';
import { layOver, withKey } from './lay-over.js';
import { type NetChange, WriteQueue } from './write-queue.js';
import type { RefusedRow } from './write-types.js';
import type { Change, Fields, Step, Write } from './write.js';

/** How many temporary keys are remembered after their rows got new keys, for callers who still hold the old key. */
const MOST_RENAMES = 10_000;

export type TableStep = Step<WriteTable>;
export type TableWrite = Write<WriteTable>;

/** Something that shows confirmed rows under the table's writes. */
export interface Viewer {
  /** Undefined if it has no such row. */
  confirmedRow(key: unknown): Fields | undefined;
  /** Hears that a key's pending changes are different, within the transaction that changes them. */
  noteChange?(key: unknown): void;
}

/**
 * The pending and refused writes of one kind of row. What they come to stands in sources, so a transaction shows a write
 * at once or takes it back. Call every method that changes anything in a transaction.
 *
 * Cost: O(fields) a change.
 * @example
 * const table = new WriteTable('orders', (order) => order.id);
 */
export class WriteTable {
  readonly netChanges = new SourceCache<NetChange, unknown>(({ key }) => key);
  readonly refusals = new SourceCache<RefusedRow<Fields, unknown>, unknown>(({ key }) => key);
  readonly pending = asObservableCache(this.netChanges.connect().pipe(transform(({ pending }) => pending)));
  readonly refused = asObservableCache(this.refusals.connect());
  readonly viewers = new Set<Viewer>();
  /** By field, the table whose keys it holds. */
  readonly references = new Map<string, WriteTable>();
  /** How many keys have a pending add first in their queue. */
  addsUnderWay = 0;
  private readonly queues = new Map<unknown, WriteQueue<WriteTable>>();
  /** By temporary key, the key that the server gave. */
  private readonly renames = new Map<unknown, unknown>();
  /** The add of each item that has shown for one. */
  private readonly addsByItem = new WeakMap<object, Step>();

  constructor(
    readonly name: string | undefined,
    readonly keyOf: (item: Fields) => unknown,
    readonly addedAs?: (item: Fields) => unknown,
  ) {}

  get hasRenames(): boolean {
    return this.renames.size > 0;
  }

  queueOf(key: unknown): WriteQueue<WriteTable> | undefined {
    return this.queues.get(key);
  }

  givenKeyFor(temporary: unknown): unknown {
    return this.renames.get(temporary);
  }

  /** Says that a confirmed row has this key, which therefore no longer stands for a row that was added under it. */
  forgetTemporary(key: unknown): void {
    this.renames.delete(key);
  }

  /** The key that the server knows a row by. A temporary key means its row only while no other row has that key. */
  resolve(key: unknown, item?: Fields): unknown {
    const add = item && this.addsByItem.get(item);
    if (add?.isRekeyed) key = add.change.key;
    for (let hops = 0; hops < this.renames.size && this.renames.has(key) && !this.confirmedRow(key); hops++)
      key = this.renames.get(key);
    return key;
  }

  /** A row as it shows now. @param held Stands in for the confirmed row, if no viewer has that. */
  shownRow(key: unknown, held?: Fields): Fields | undefined {
    const shown = this.over(this.confirmedRow(key) ?? held ?? ABSENT, this.netChanges.get(key));
    return isAbsent(shown) ? undefined : shown;
  }

  over(confirmed: Fields | Absent, net: NetChange | undefined): Fields | Absent {
    if (!net) return confirmed;
    const shown = layOver(confirmed, net);
    if (!isAbsent(shown) && net.base && !net.base.isRekeyed) this.addsByItem.set(shown, net.base.step);
    return shown;
  }

  append(step: TableStep): void {
    const { change, write } = step;
    const queue = this.queueFor(change.key);
    if (change.type === 'add') {
      this.rename(change.key, undefined);
      this.addsByItem.set(change.item, step);
    } else if (queue.latestAdd) {
      write.dependOn(queue.latestAdd.write);
    }
    scheduler.onRollback(queue.append(step));
    this.refusals.remove(change.key);
    this.publish(change.key);
  }

  /** Call it for each step of a write that has ended. */
  noteEnd({ change: { key } }: TableStep): void {
    const queue = this.queues.get(key);
    if (!queue) return;
    scheduler.onRollback(queue.noteEnd());
    this.publish(key);
  }

  /**
   * Moves the steps of a row that was added under a temporary key to the key that the server gave. A further add under the
   * temporary key is another row, and stays with all that follows it. Returns the steps that have moved.
   * @param adder The write that added the row, if that is known.
   */
  rekey(from: unknown, to: unknown, adder: TableWrite | undefined): TableStep[] {
    const steps = this.queues.get(from)?.pendingSteps ?? [];
    const isOtherAdd = ({ change, write }: TableStep): boolean =>
      change.type === 'add' && (adder ? write !== adder : write !== steps[0].write);
    const end = steps.findIndex(isOtherAdd);
    const moved = end < 0 ? steps : steps.slice(0, end);
    for (const step of moved) {
      const { change } = step;
      const item = change.type === 'add' && { item: withKey(change.item, this.keyOf, to) };
      replaceChange(step, { ...change, key: to, ...item }, true);
    }
    this.setSteps(from, steps.slice(moved.length));
    const joined = [...moved, ...(this.queues.get(to)?.pendingSteps ?? [])];
    if (joined.length > moved.length) for (const { write } of joined) write.checkedSteps = 0;
    if (end < 0) this.rename(from, to);
    this.setSteps(to, joined);
    return moved;
  }

  /** Shows a key's queue as it is now. */
  publish(key: unknown): void {
    const queue = this.queues.get(key);
    const [before, net, { addsUnderWay }] = [this.netChanges.get(key), queue?.snapshot(), this];
    if (!net && !before) return void this.queues.delete(key);
    this.addsUnderWay += Number(net?.startsWithAdd === true) - Number(before?.startsWithAdd === true);
    scheduler.onRollback(() => {
      this.addsUnderWay = addsUnderWay;
      if (before) this.queues.set(key, queue!);
      else this.queues.delete(key);
    });
    if (net) this.netChanges.addOrUpdate(net);
    else this.netChanges.remove(key);
    if (!net) this.queues.delete(key);
    for (const viewer of this.viewers) viewer.noteChange?.(key);
  }

  private confirmedRow(key: unknown): Fields | undefined {
    for (const viewer of this.viewers) {
      const row = viewer.confirmedRow(key);
      if (row) return row;
    }
    return undefined;
  }

  private queueFor(key: unknown): WriteQueue<WriteTable> {
    if (!this.queues.has(key)) this.queues.set(key, new WriteQueue(key));
    return this.queues.get(key)!;
  }

  private setSteps(key: unknown, steps: readonly TableStep[]): void {
    const queue = this.queueFor(key);
    const before = queue.pendingSteps;
    queue.replaceSteps(steps);
    scheduler.onRollback(() => queue.replaceSteps(before));
    this.publish(key);
  }

  private rename(from: unknown, to: unknown): void {
    const { renames } = this;
    const put = (key: unknown): unknown =>
      key === undefined ? renames.delete(from) : renames.set(from, key);
    const before = renames.get(from);
    if (isSame(before, to)) return;
    scheduler.onRollback(() => put(before));
    put(to);
    if (renames.size > MOST_RENAMES) renames.delete(renames.keys().next().value);
  }
}

/** Call it in a transaction. */
export function replaceChange(step: Step, change: Change, isRekeyed = step.isRekeyed): void {
  const before = { change: step.change, isRekeyed: step.isRekeyed };
  Object.assign(step, { change, isRekeyed });
  scheduler.onRollback(() => Object.assign(step, before));
}
