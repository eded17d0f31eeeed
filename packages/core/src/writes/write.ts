import type { WriteChange } from './write-types.js';

/** One change of a write. It gets a new `change` if its row gets a new key. */
export interface Step<T, K> {
  readonly write: Write<T, K>;
  change: WriteChange<T, K>;
}

let made = 0;

/** Changes that are shown, saved and refused together. */
export class Write<T, K> {
  /**
   * Writes are numbered as they are made, and every queue is in that order. So two writes never wait for each other.
   */
  readonly order = made++;
  readonly steps: Step<T, K>[] = [];
  /** A write is `waiting` from the end of its edit until it is first in the queue of each of its keys. */
  state: 'open' | 'waiting' | 'saving' | 'over' = 'open';
  readonly done: Promise<void>;
  resolve!: () => void;
  reject!: (error: unknown) => void;

  constructor() {
    this.done = new Promise((resolve, reject) => Object.assign(this, { resolve, reject }));
    this.done.catch(() => {});
    // This mark lets `transaction(() => writes.add(item))` return the promise without being taken for an async
    // callback.
    Object.defineProperty(this.done, 'isWrite', { value: true });
  }

  get changes(): WriteChange<T, K>[] {
    return this.steps.map(({ change }) => change);
  }

  get keys(): Set<K> {
    return new Set(this.steps.map(({ change }) => change.key));
  }
}

/** `randomUUID` is missing on a page that is not served securely. */
export function newWriteId(): string {
  const words = crypto.getRandomValues(new Uint32Array(4));
  return Array.from(words, (word) => word.toString(16).padStart(8, '0')).join('');
}
