import { checkKey, describe } from '../changes/arguments.js';
import { safely, scheduler } from '../propagation/scheduler.js';
import { checkSynchronous, transaction } from '../propagation/transaction.js';
import { SourceCache } from '../sources/source-cache.js';
import { WriteQueues } from './write-queues.js';
import { Write, newWriteId } from './write.js';
import type { RefusedRow, WriteChange, WritesOptions } from './write-types.js';

const MOST_REFUSED = 1000;

/** Takes each write from its edit to its end: it waits its turn on its keys, is saved, and is confirmed or refused. */
export class Writer<T, K> {
  readonly queues = new WriteQueues<T, K>();
  readonly refused = new SourceCache<RefusedRow<T, K>, K>(({ key }) => key);
  /** The write that the running `edit` appends to. */
  private open: Write<T, K> | undefined = undefined;
  /** The writes that may now be first in all of their queues. */
  private readonly due = new Set<Write<T, K>>();
  private pump: 'idle' | 'asked' | 'running' = 'idle';

  constructor(readonly options: WritesOptions<T, K> & Required<Pick<WritesOptions<T, K>, 'onError'>>) {}

  /** Makes one write of the changes that `action` appends. Inside another edit, the changes join that edit's write. */
  edit(action: (append: (change: WriteChange<T, K>) => void) => unknown): Promise<void> {
    const outer = this.open;
    const write = outer ?? new Write<T, K>();
    const append = (change: WriteChange<T, K>): void => {
      this.queues.append(write, change);
      this.refused.remove(change.key);
    };
    transaction(() => {
      if (outer) return action(append);
      scheduler.onRollback(() => {
        write.state = 'over';
        write.reject(new Error('The write was taken back, as its transaction has failed'));
      });
      this.open = write;
      try {
        return action(append);
      } finally {
        this.open = undefined;
        // The state is set before subscribers hear of the write, so that any write they make queues behind it.
        write.state = 'waiting';
        this.due.add(write);
      }
    });
    if (!outer) this.saveDue();
    return write.done;
  }

  rekey(from: K, to: K): void {
    if (to === undefined || to === null)
      throw new TypeError(`rekey(from, to): a key must not be ${describe(to)}`);
    checkKey('rekey(from, to)', to);
    transaction(() => this.queues.rekey(from, to));
  }

  /**
   * Starts saving the writes whose turn has come. It must not run during a transaction, which may yet fail, or during a
   * delivery.
   */
  private saveDue(): void {
    if (this.pump !== 'idle') return;
    if (!scheduler.isIdle) {
      this.pump = 'asked';
      return void Promise.resolve().then(() => ((this.pump = 'idle'), this.saveDue()));
    }
    this.pump = 'running';
    try {
      for (const write of this.due) {
        this.due.delete(write);
        if (write.state !== 'waiting' || !this.queues.isFirstInAll(write)) continue;
        if (write.steps.length > 0) this.save(write);
        else write.resolve();
      }
    } finally {
      this.pump = 'idle';
    }
  }

  private save(write: Write<T, K>): void {
    write.state = 'saving';
    const confirm = (edit = (): void => {}): void => {
      checkSynchronous('confirm(edit)', edit);
      if (write.state !== 'saving') throw new Error('confirm(edit): the write has been settled already');
      transaction(() => {
        const result = edit();
        this.end(write);
        return result;
      });
      // The next writes start in a microtask, because the application may call `rekey` straight after `confirm`.
      void Promise.resolve().then(() => this.saveDue());
    };
    const saving = { id: newWriteId(), confirm, rekey: (from: K, to: K) => this.rekey(from, to) };
    new Promise((resolve) => resolve(this.options.save(write.changes, saving))).then(
      () => {
        if (write.state === 'saving') safely(confirm, undefined);
        write.resolve();
      },
      (error) =>
        write.state === 'saving' ? this.refuse(write, error) : (write.resolve(), this.report(error, write)),
    );
  }

  private refuse(first: Write<T, K>, error: unknown): void {
    const { queues, refused } = this;
    const errors = new Map([[first, error]]);
    for (const write of errors.keys()) {
      for (const later of queues.dependentsOf(write))
        errors.set(later, new Error('The row that this write changes was refused', { cause: error }));
    }
    safely(transaction, () => {
      // In reverse, so that a row refused by several writes ends up with the error of the first.
      for (const [write, error] of [...errors].reverse()) {
        const byKey = new Map([...write.keys].map((key) => [key, [] as WriteChange<T, K>[]]));
        for (const change of write.changes) byKey.get(change.key)!.push(change);
        refused.addOrUpdateMany(Array.from(byKey, ([key, changes]) => ({ key, changes, error })));
        this.end(write);
      }
      if (refused.count > MOST_REFUSED) refused.removeMany(refused.keys().slice(0, -MOST_REFUSED));
    });
    for (const [write, error] of errors) {
      write.reject(error);
      this.report(error, write);
    }
    this.saveDue();
  }

  /** Takes a confirmed or refused write out of its queues. Call it in a transaction. */
  private end(write: Write<T, K>): void {
    const { state } = write;
    write.state = 'over';
    scheduler.onRollback(() => (write.state = state));
    this.queues.drop(write);
    for (const key of write.keys)
      for (const next of this.queues.stepsOf(key).slice(0, 1)) this.due.add(next.write);
  }

  private report(error: unknown, write: Write<T, K>): void {
    safely(() => this.options.onError(error, write.changes), undefined);
  }
}
