// The writes folder shows a user's edits at once, and saves them, for `createWrites` and for the store. The confirmed
// rows are never changed: the pending changes are laid over them. On each key, writes are saved one at a time, in the order
// in which they were made, and a write that builds on a refused one is refused too. Every cost is linear in the writes.
import { checkKey, describe } from '../changes/arguments.js';
import { isSame } from '../changes/change-set.js';
import { warn } from '../changes/warnings.js';
import { safely, scheduler } from '../propagation/scheduler.js';
import { transaction } from '../propagation/transaction.js';
import { followKey, linkReferences, mapReferences } from './references.js';
import { noteRefusals } from './refusals.js';
import type { Retries } from './retries.js';
import type { TableStep, TableWrite, WriteTable } from './write-table.js';
import { type Change, Write } from './write.js';

/** What a writer needs of `createWrites` or of a store. */
export interface WriterHost {
  readonly retries: Retries;
  /** Sends a write. If that resolves, the write is confirmed, unless it has ended meanwhile. */
  save(write: TableWrite): unknown;
  /** Hears of a refusal, and of a failure that came after its write was confirmed. */
  report(error: unknown, write: TableWrite): void;
}

export interface WriteObserver {
  /** Hears that a write's edit begins, and that it is over. Both are within its transaction, which may yet fail. */
  opened?(write: TableWrite): void;
  made?(write: TableWrite): void;
  /** Hears of writes that were refused together, or of one that was confirmed, once that shows. */
  ended?(writes: readonly TableWrite[]): void;
}

/** The writer whose edit is running, if any. */
let editing: Writer | undefined;

/**
 * Takes each write from its edit to its end: it waits its turn, is saved, and is confirmed or refused.
 *
 * Cost: O(1) a change, amortised.
 * @example
 * writer.edit((write) => writer.append(write, table, { type: 'remove', key: 7 }));
 */
export class Writer {
  readonly observers = new Set<WriteObserver>();
  /** The write that the running `edit` appends to. */
  private open: TableWrite | undefined = undefined;
  private readonly pending = new Set<TableWrite>();
  /** The writes whose turn may have come. */
  private readonly due = new Set<TableWrite>();
  private readonly pauses = new Map<TableWrite, () => void>();
  private pump: 'idle' | 'asked' | 'running' = 'idle';

  constructor(private readonly host: WriterHost) {}

  get hasPending(): boolean {
    return this.pending.size > 0;
  }

  /** Makes one write of the changes that `action` appends. Inside another edit, the changes join that edit's write. */
  edit(action: (write: TableWrite) => unknown): TableWrite {
    const { open } = this;
    if (open) return (transaction(() => action(open)), open);
    if (editing)
      warn(
        'writes.edit: a write of another createWrites or store is saved apart from the edit that it was made in. To write several tables together, put them in one createStore, of deltaset/store',
      );
    const write: TableWrite = new Write();
    transaction(() => {
      for (const observer of this.observers) observer.opened?.(write);
      const result = this.build(write, action);
      for (const observer of this.observers) observer.made?.(write);
      return result;
    });
    this.saveDue();
    return write;
  }

  /** Takes in a write that was made elsewhere or earlier. `action` appends its changes. */
  restore(write: TableWrite, action: () => void): void {
    transaction(() => this.build(write, action));
    this.saveDue();
  }

  /** Call it within the action of `edit` or `restore`. */
  append(
    write: TableWrite,
    table: WriteTable,
    given: Change,
    details?: Pick<TableStep, 'before' | 'origins'>,
  ): TableStep {
    const change = mapReferences(table, given, (target, key) => target.resolve(key));
    const step: TableStep = { write, table, change, ...details };
    write.steps.push(step);
    scheduler.onRollback(() => write.steps.pop());
    table.append(step);
    return step;
  }

  /** Lets a write that was held be saved from here. */
  release(write: TableWrite): void {
    write.isHeld = false;
    this.due.add(write);
    this.saveDue();
  }

  /** Shows that a write's failure, or whether it is stored, has changed. */
  republish(write: TableWrite): void {
    safely(transaction, () => write.steps.forEach(({ table, change }) => table.publish(change.key)));
  }

  /** @param adder The write that added the row, if that is known. */
  rekey(table: WriteTable, from: unknown, to: unknown, adder?: TableWrite): void {
    if (to === undefined || to === null)
      throw new TypeError(`rekey(from, to): a key must not be ${describe(to)}`);
    if (isSame(from, checkKey('rekey(from, to)', to))) return;
    transaction(() => {
      for (const step of table.rekey(from, to, adder)) {
        this.due.add(step.write);
        // A key may be made of a reference, as an order line's may be of its order's key.
        for (const { table, change, write } of followKey(step, from))
          if (change.type === 'add') this.rekey(table, change.key, table.keyOf(change.item), write);
      }
      const next = table.queueOf(from)?.first;
      if (next) this.due.add(next.write);
    });
  }

  /** Ends a write, in one transaction with `edit`, which puts the server's answer into the confirmed rows. */
  confirm(write: TableWrite, edit: () => unknown = () => {}): void {
    transaction(() => {
      const result = edit();
      this.end(write, 'confirmed');
      return result;
    });
    this.announce([write]);
    // The next writes start in a microtask, because the application may call `rekey` straight after `confirm`.
    void Promise.resolve().then(() => this.saveDue());
  }

  refuse(first: TableWrite, error: unknown): void {
    const refused = new Set([first]);
    for (const write of refused) {
      write.error =
        write === first
          ? error
          : new Error('An earlier write that this one builds on was refused', { cause: error });
      for (const later of write.dependents) if (!later.isOver) refused.add(later);
    }
    safely(transaction, () => {
      for (const write of refused) this.end(write, 'refused');
      noteRefusals([...refused]);
    });
    this.announce([...refused]);
    for (const write of refused) {
      write.reject(write.error);
      if (write.steps.length > 0) safely(() => this.host.report(write.error, write), undefined);
    }
    this.saveDue();
  }

  /** Gives up all pending writes. */
  drop(error: Error): void {
    const writes = [...this.pending];
    transaction(() => writes.forEach((write) => this.end(write, 'dropped')));
    for (const write of writes) this.endPause(write);
    for (const write of writes) write.reject(error);
  }

  private build(write: TableWrite, action: (write: TableWrite) => unknown): unknown {
    const outer = editing;
    scheduler.onRollback(() => {
      [write.state, write.endedAt] = ['dropped', 0];
      this.pending.delete(write);
      write.reject(new Error('The write was taken back, as its transaction has failed'));
    });
    [this.open, editing] = [write, this];
    try {
      const result = action(write);
      write.steps.forEach(linkReferences);
      // The state is set before subscribers hear of the write, so that any write they make queues behind it.
      write.state = 'waiting';
      this.pending.add(write);
      this.due.add(write);
      return result;
    } finally {
      [this.open, editing] = [undefined, outer];
    }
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
        if (write.state === 'waiting' && !write.isHeld && isNextInLine(write)) this.save(write);
      }
    } finally {
      this.pump = 'idle';
    }
  }

  private save(write: TableWrite): void {
    write.state = 'saving';
    const saved = (): void => {
      if (!write.isOver) safely(() => this.confirm(write), undefined);
      if (write.state === 'confirmed') write.resolve();
    };
    if (write.steps.length === 0) return saved();
    new Promise((resolve) => resolve(this.host.save(write))).then(saved, (error) => this.fail(write, error));
  }

  private fail(write: TableWrite, error: unknown): void {
    const { retries } = this.host;
    if (write.state === 'confirmed') {
      write.resolve();
      safely(() => this.host.report(error, write), undefined);
    }
    if (write.isOver) return;
    if (!retries.allows(error)) return this.refuse(write, error);
    [write.state, write.error] = ['pausing', error];
    const resume = (): void => {
      this.pauses.delete(write);
      write.state = 'waiting';
      this.due.add(write);
      this.saveDue();
    };
    this.pauses.set(write, retries.wait(++write.failures, resume));
    this.republish(write);
  }

  /** Takes a write out of its queues. Call it in a transaction. */
  private end(write: TableWrite, state: 'confirmed' | 'refused' | 'dropped'): void {
    write.end(state);
    this.pending.delete(write);
    scheduler.onRollback(() => this.pending.add(write));
    for (const step of write.steps) {
      step.table.noteEnd(step);
      const next = step.table.queueOf(step.change.key)?.first;
      if (next) this.due.add(next.write);
    }
    for (const later of write.dependents) this.due.add(later);
  }

  private announce(ended: readonly TableWrite[]): void {
    for (const write of ended) {
      this.endPause(write);
      // Or else a chain of writes would keep all of its past in memory.
      write.dependencies.length = 0;
    }
    for (const observer of this.observers) safely(() => observer.ended?.(ended), undefined);
  }

  private endPause(write: TableWrite): void {
    this.pauses.get(write)?.();
    this.pauses.delete(write);
  }
}

/** Whether a write is first in all of its queues, and all that it builds on is confirmed. What holds once is not checked again. */
function isNextInLine(write: TableWrite): boolean {
  const { steps, dependencies } = write;
  for (; write.checkedSteps < steps.length; write.checkedSteps++) {
    const { table, change } = steps[write.checkedSteps];
    if (table.queueOf(change.key)!.first!.write !== write) return false;
  }
  for (; write.checkedDependencies < dependencies.length; write.checkedDependencies++)
    if (!dependencies[write.checkedDependencies].isOver) return false;
  return true;
}
