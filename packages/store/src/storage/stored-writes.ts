import { Write, describeValue } from 'deltaset';
import { readNews } from '../rows/read-news.js';
import { tick } from '../rows/recent-changes.js';
import type { RunningStore } from '../running-store.js';
import type { StoreWrite } from '../store-table.js';
import { FORMAT, WRITES_AREA, type WritesRecord } from './format.js';
import type { GuardedStorage } from './guarded-storage.js';
import { faultIn } from './storable.js';
import type { StorageChange } from './store-storage.js';
import type { Tabs } from './tabs.js';
import { isUnstored, keysIn, objectionTo, withUnstoredDependencies } from './write-records.js';

const BEAT_MS = 1000;
/** The records of a write that has ended stay for this many beats, so that other tabs can read how it ended. */
const BEATS_TO_KEEP = 10;
const READ_ATTEMPTS = 3;
/** A write that has yet to find its place in the log stands behind all that have. */
const UNPLACED = 2 ** 50;

/** A write that this tab knows of. */
interface Known {
  readonly write: StoreWrite;
  /** The tab that is to save it. */
  owner: string;
  readonly isMadeHere: boolean;
  /** The numbers of its records. */
  readonly records: number[];
  /** Set once the log says how it has ended. */
  end?: { beatsLeft: number; hasKeys: boolean };
}

/**
 * Keeps the pending writes in a log that all tabs read in the same order, which is therefore their order on each key. A write
 * is held until this tab has read the log up to it. Its tab saves it; if that goes silent, the first other tab to claim it does.
 * Two tabs may send the same write, but always under its one id.
 */
export class StoredWrites {
  private readonly known = new Map<string, Known>();
  /** The writes that were made in this task, and are about to be stored. */
  private readonly fresh: StoreWrite[] = [];
  /** This tab's writes that have no place yet, oldest first. */
  private readonly unplaced = new Set<StoreWrite>();
  /** The numbers of the records that belong to no write: claims, and the ends of writes that are gone. */
  private readonly loose: number[] = [];
  /** Confirmations with given keys that may not be stored yet. They go with the next writes, which may hold those keys. */
  private readonly unstoredKeys = new Set<WritesRecord>();
  /** How many writes have been made here, and how many have been placed. */
  private madeHere = 0;
  private placed = 0;
  /** The number of the last record that was read. */
  private tail = 0;
  /** Resolves when the reading and storing that have been asked for are done. It never rejects. */
  private queue: Promise<unknown>;
  private isReadingDue = false;
  /** True while a record is applied, whose effect needs no further record. */
  private isReplaying = false;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  /**
   * @param started Resolves when what `read` gave has been applied.
   * @param takeRows Gives the records of the confirmed rows that have yet to be stored.
   */
  constructor(
    private readonly storage: GuardedStorage,
    private readonly store: RunningStore,
    private readonly tabs: Tabs,
    started: Promise<unknown>,
    private readonly takeRows: () => StorageChange['add'],
  ) {
    this.queue = started;
    store.writer.observers.add(this);
  }

  isForeign({ id }: StoreWrite): boolean {
    const known = this.known.get(id);
    return !!known && !known.isMadeHere && known.owner !== this.tabs.id;
  }

  /** Reads the new records, and returns a function that applies them. */
  async read(isAtStart = false): Promise<() => void> {
    const { storage } = this;
    try {
      const numbers = await storage.list(WRITES_AREA, this.tail);
      const records = (await storage.get(numbers)) as (WritesRecord | undefined)[];
      return () => {
        for (const [i, record] of records.entries())
          if (record !== undefined && !storage.isClosed) this.replay(record, numbers[i], isAtStart);
        this.tail = numbers.at(-1) ?? this.tail;
        this.keepBeating();
      };
    } catch (error) {
      storage.report('the pending writes cannot be read', error);
      return () => {};
    }
  }

  /** Reads the log to its end, after whatever is under way. */
  catchUp(): void {
    if (this.isReadingDue) return;
    this.isReadingDue = true;
    this.enqueue(async () => {
      this.isReadingDue = false;
      (await this.read())();
    });
  }

  /** Reads the log at the next beat. A tab that is closing may still store a write, but can no longer say so. */
  catchUpLater(): void {
    this.timer ??= setTimeout(() => this.beat(), BEAT_MS);
  }

  /** After an eviction: stores all pending writes again, in their order. */
  storeAnew(): void {
    const all = [...this.known.values()];
    for (const { write, records } of all) {
      records.length = 0;
      if (write.isOver) this.known.delete(write.id);
    }
    this.tail = this.loose.length = 0;
    const pending = [...this.known.values()].map(({ write }) => write);
    for (const write of pending) write.isStored = false;
    this.keep(pending);
  }

  close(): void {
    clearTimeout(this.timer);
    this.store.writer.observers.delete(this);
  }

  opened(write: StoreWrite): void {
    [write.isHeld, write.isStored, write.order] = [true, false, UNPLACED + this.madeHere++];
  }

  /** The write's transaction may yet fail, so it is stored in a microtask. That is still before a page can close. */
  made(write: StoreWrite): void {
    if (this.fresh.push(write) > 1) return;
    void Promise.resolve().then(() => {
      const writes = this.fresh.splice(0).filter(({ isOver }) => !isOver);
      const changing = writes.filter(({ steps }) => steps.length > 0);
      for (const each of changing) {
        this.known.set(each.id, { write: each, owner: this.tabs.id, isMadeHere: true, records: [] });
        this.unplaced.add(each);
      }
      this.keep(changing);
      for (const each of writes) if (each.steps.length === 0) this.store.writer.release(each);
    });
  }

  ended(all: readonly StoreWrite[]): void {
    const writes = all.filter(({ id }) => this.known.has(id) && !this.known.get(id)!.end);
    const [first] = writes;
    if (!first || (this.isReplaying && first.state === 'confirmed')) return;
    if (first.state === 'refused') {
      const reason = first.error instanceof Error ? first.error.message : describeValue(first.error);
      return this.appendEnd({ format: FORMAT, type: 'refused', ids: writes.map(({ id }) => id), reason }, []);
    }
    const answer = this.store.answers.get(first);
    const record = {
      format: FORMAT,
      type: 'confirmed',
      id: first.id,
      answer: faultIn(answer) ? keysIn(answer) : answer,
    } as const;
    // In one commit, so that no start finds the write gone and its rows missing.
    this.appendEnd(record, this.takeRows());
  }

  /** Stores some writes in one commit, and then lets them be saved, whether or not that has worked. */
  private keep(writes: readonly StoreWrite[]): void {
    const { storage, store, known } = this;
    const report = (error: unknown): void =>
      storage.report('a write cannot be stored, and is only in memory', error);
    const storable = new Map<StoreWrite, WritesRecord>();
    for (const write of withUnstoredDependencies(writes)) {
      const [{ id, dependencies }, changes] = [write, store.changesOf(write)];
      const fault = faultIn(changes);
      if (fault) report(new TypeError(`changes${fault}`));
      if (fault || dependencies.some((each) => isUnstored(each) && !storable.has(each))) continue;
      const dependsOn = dependencies.map((each) => each.id);
      storable.set(write, {
        format: FORMAT,
        type: 'write',
        id,
        tab: known.get(id)!.owner,
        changes,
        dependsOn,
      });
    }
    const records = storable.size > 0 ? [...this.unstoredKeys, ...storable.values()] : [];
    const appended = this.append(records).catch((error) => {
      storable.clear();
      report(error);
    });
    this.enqueue(async () => {
      await appended;
      // Another tab's write may stand before these. Only if the log stays unreadable are they saved without knowing that.
      const attempts = storable.size > 0 ? READ_ATTEMPTS : 1;
      for (let n = 0; n < attempts && writes.some((write) => this.unplaced.has(write)); n++)
        (await this.read())();
      for (const write of storable.keys()) this.noteStored(write);
      for (const write of writes) this.place(write);
    });
  }

  /** If this fails, the write stays stored as pending, and is sent again under its id after the next start. */
  private appendEnd(record: WritesRecord, rows: StorageChange['add']): void {
    const hasKeys = record.type === 'confirmed' && keysIn(record.answer) !== undefined;
    if (hasKeys) this.unstoredKeys.add(record);
    this.append([record], rows).then(
      () => this.catchUp(),
      (error) => {
        this.storage.report('the end of a write cannot be stored', error);
        for (const id of record.type === 'refused' ? record.ids : 'id' in record ? [record.id] : [])
          this.noteEnd(id, [], hasKeys);
        this.keepBeating();
      },
    );
  }

  private async append(records: readonly WritesRecord[], others: StorageChange['add'] = []): Promise<void> {
    if (records.length === 0) return;
    await this.storage.commit([...records.map((value) => ({ area: WRITES_AREA, value })), ...others]);
    for (const record of records) this.unstoredKeys.delete(record);
    if (!this.storage.isClosed) this.tabs.say('stored');
  }

  private replay(record: WritesRecord, number: number, isAtStart: boolean): void {
    this.isReplaying = true;
    try {
      const objection = objectionTo(record, this.store.tables);
      if (objection) this.storage.report(`a stored write ${objection}, and is left as it is`);
      else if (record.type === 'write') this.replayWrite(record, number, isAtStart);
      else if (record.type === 'claim') this.replayClaim(record, number);
      else if (record.type === 'confirmed') this.replayConfirmation(record, number, isAtStart);
      else this.replayRefusal(record, number);
    } catch (error) {
      this.storage.report('a stored write cannot be applied, and is left as it is', error);
    } finally {
      this.isReplaying = false;
    }
  }

  private replayWrite(record: WritesRecord & { type: 'write' }, number: number, isAtStart: boolean): void {
    const { store, known, tabs } = this;
    const before = known.get(record.id);
    if (before) {
      before.records.push(number);
      this.noteStored(before.write);
      return this.place(before.write);
    }
    const write: StoreWrite = new Write(record.id);
    [write.isHeld, write.isStored, write.order] = [true, true, this.placed++];
    // Its tab may have sent it already.
    store.sentAt.set(write, tick());
    const dependencies = record.dependsOn.flatMap((id) => known.get(id)?.write ?? []);
    store.writer.restore(write, () => {
      for (const { table: name, ...change } of record.changes) {
        const { writes } = store.tables.get(name)!;
        store.writer.append(
          write,
          writes,
          change.type === 'add' ? change : { ...change, key: writes.resolve(change.key) },
        );
      }
      for (const earlier of dependencies) if (!earlier.isOver) write.dependOn(earlier);
    });
    known.set(record.id, { write, owner: record.tab, isMadeHere: false, records: [number] });
    if (!isAtStart) tabs.noteSignOf(record.tab);
    const refused = dependencies.find(({ state }) => state === 'refused');
    if (refused)
      store.writer.refuse(
        write,
        new Error('An earlier write that this one builds on was refused', { cause: refused.error }),
      );
  }

  private replayClaim({ tab, from }: WritesRecord & { type: 'claim' }, number: number): void {
    this.loose.push(number);
    this.handOver(from, tab);
  }

  private replayConfirmation(
    { id, answer }: WritesRecord & { type: 'confirmed' },
    number: number,
    isAtStart: boolean,
  ): void {
    const { store } = this;
    const write = this.known.get(id)?.write;
    if (!write) return void this.loose.push(number);
    this.noteEnd(id, [number], keysIn(answer) !== undefined);
    if (write.isOver) return;
    // At the start, the stored rows have the answer already, and perhaps later news.
    if (isAtStart) {
      for (const [table, { keys }] of readNews('the result of save', store.tables, keysIn(answer) ?? {}))
        table.rekeying(keys, write, () => {});
      store.writer.confirm(write);
    } else {
      store.accept(write, answer);
    }
    write.resolve();
  }

  private replayRefusal({ ids, reason }: WritesRecord & { type: 'refused' }, number: number): void {
    const writes = ids.flatMap((id) => this.known.get(id)?.write ?? []);
    if (writes.length === 0) this.loose.push(number);
    for (const { id } of writes) this.noteEnd(id, [number], false);
    for (const write of writes) if (!write.isOver) this.store.writer.refuse(write, new Error(reason));
  }

  private noteEnd(id: string, records: number[], hasKeys: boolean): void {
    const known = this.known.get(id);
    known?.records.push(...records);
    if (known) known.end ??= { beatsLeft: this.tabs.areOthersPossible ? BEATS_TO_KEEP : 0, hasKeys };
  }

  /** Gives a write of this tab its place in the order, and with it any earlier one, and lets them be saved. */
  private place(write: StoreWrite): void {
    if (!this.unplaced.has(write)) return;
    for (const each of this.unplaced) {
      this.unplaced.delete(each);
      each.order = this.placed++;
      if (this.known.get(each.id)?.owner === this.tabs.id) this.store.writer.release(each);
      if (each === write) break;
    }
  }

  private noteStored(write: StoreWrite): void {
    if (write.isStored || write.isOver) return;
    write.isStored = true;
    this.store.writer.republish(write);
  }

  private handOver(from: string, to: string): void {
    for (const known of this.known.values()) {
      const { write, owner, records } = known;
      // A write that is not in the log is known to no other tab.
      if (owner !== from || write.isOver || records.length === 0) continue;
      known.owner = to;
      if (to === this.tabs.id) this.store.writer.release(write);
      else write.isHeld = true;
    }
  }

  private keepBeating(): void {
    if (this.storage.isClosed || this.known.size + this.loose.length === 0) return;
    const isAwaited = !this.tabs.areOthersPossible && this.otherOwners().size > 0;
    this.timer ??= setTimeout(() => this.beat(), isAwaited ? 0 : BEAT_MS);
  }

  private beat(): void {
    const { tabs } = this;
    this.timer = undefined;
    for (const from of tabs.beat(this.otherOwners())) {
      // The claim counts when it is read, as another tab's may stand before it. Without storage it counts at once.
      this.append([{ format: FORMAT, type: 'claim', tab: tabs.id, from }]).then(
        () => this.catchUp(),
        () => this.storage.isClosed || this.handOver(from, tabs.id),
      );
      tabs.noteSignOf(from);
    }
    this.removeEnded();
    if (tabs.areOthersPossible) this.catchUp();
    if (this.known.size + this.loose.length > 0) this.timer ??= setTimeout(() => this.beat(), BEAT_MS);
  }

  private otherOwners(): Set<string> {
    const pending = [...this.known.values()].filter(
      ({ write, owner }) => !write.isOver && owner !== this.tabs.id,
    );
    return new Set(pending.map(({ owner }) => owner));
  }

  /** A record with given keys stays while any write is pending, since that write may be stored with a temporary key. */
  private removeEnded(): void {
    const all = [...this.known.values()];
    const isAnyPending = all.some(({ end }) => !end);
    const spent = all.filter(({ end }) => end && --end.beatsLeft < 0 && !(end.hasKeys && isAnyPending));
    for (const { write } of spent) this.known.delete(write.id);
    const numbers = new Set([
      ...spent.flatMap(({ records }) => records),
      ...(isAnyPending ? [] : this.loose.splice(0)),
    ]);
    // If this fails, the next start finds the records again.
    if (numbers.size > 0) this.storage.commit([], [...numbers]).catch(() => {});
  }

  private enqueue(task: () => Promise<void>): void {
    this.queue = this.queue.then(task).catch((error) => this.store.report(error));
  }
}
