import { describeValue } from 'deltaset';
import type { StorageChange, StoreStorage } from './store-storage.js';

/** A call that takes longer than this has failed. While that lasts, later calls are given the shorter time. */
const DEADLINE_MS = 5000;
const DEADLINE_WHILE_HUNG_MS = 100;

/** The store's calls of its storage: none hangs for ever, a failure is reported, and an eviction is noticed. */
export class GuardedStorage {
  /** Hears that all records are gone, and that numbers begin again. */
  onEvicted: (() => void) | undefined = undefined;
  isClosed = false;
  private highest = 0;
  private isHung = false;
  private lastReport: string | undefined = undefined;

  constructor(
    private readonly storage: StoreStorage,
    private readonly onError: (error: Error) => void,
  ) {}

  get version(): unknown {
    return this.storage.version;
  }

  async list(area: string, after = 0): Promise<number[]> {
    const numbers = await this.call(() => this.storage.list(area, after));
    this.highest = Math.max(this.highest, numbers.at(-1) ?? 0);
    return numbers;
  }

  async get(numbers: readonly number[]): Promise<unknown[]> {
    return numbers.length === 0 ? [] : this.call(() => this.storage.get(numbers));
  }

  async commit(add: StorageChange['add'], remove: readonly number[] = []): Promise<number[]> {
    const { highest } = this;
    const numbers = await this.call(() => this.storage.commit({ add, remove }));
    if (numbers[0] <= Math.min(highest, this.highest)) {
      // What was just added builds on records that are gone. Whoever stores those again stores this after them.
      this.highest = 0;
      await this.call(() => this.storage.commit({ add: [], remove: numbers }));
      this.report('the browser has deleted what was stored, which is stored again');
      this.onEvicted?.();
      throw new Evicted();
    }
    this.highest = Math.max(this.highest, numbers.at(-1) ?? 0);
    return numbers;
  }

  /** Tells the application, unless this is the failure that it was told of last. */
  report(what: string, cause?: unknown): void {
    if (this.isClosed || cause instanceof Evicted) return;
    const why =
      cause instanceof Error
        ? `${cause.name === 'Error' ? '' : `${cause.name}: `}${cause.message}`
        : describeValue(cause);
    const message = cause === undefined ? `storage: ${what}` : `storage: ${what}: ${why}`;
    if (message !== this.lastReport) this.onError(new Error(message, { cause }));
    this.lastReport = message;
  }

  private call<R>(start: () => Promise<R>): Promise<R> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw new Error('the store has been disposed');
      const called = Promise.resolve(start());
      const giveUp = (): void => {
        this.isHung = true;
        reject(new Error('it has not answered in time'));
      };
      const timer = setTimeout(giveUp, this.isHung ? DEADLINE_WHILE_HUNG_MS : DEADLINE_MS);
      void called.then(resolve, reject).then(() => {
        clearTimeout(timer);
        this.isHung = false;
      });
    });
  }
}

class Evicted extends Error {}
