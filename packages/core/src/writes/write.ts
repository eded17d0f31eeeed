import { scheduler } from '../propagation/scheduler.js';
import { randomId } from '../structures/random-id.js';
import type { WriteChange } from './write-types.js';

export type Fields = Record<string, unknown>;
export type Change = WriteChange<Fields, unknown>;

/** One change of a write. `Table` is where it is queued. */
export interface Step<Table = unknown> {
  readonly write: Write<Table>;
  readonly table: Table;
  /** It is replaced when its row, or a row that it refers to, gets a new key. */
  change: Change;
  /** Of an add: whether the server has given the row its key. */
  isRekeyed?: boolean;
  /** What showed before it, as far as is known: the fields that an update changes, or else the whole row. */
  before?: Fields;
  /** Of an update: the values that its fields had before any of the pending writes. */
  origins?: Fields;
  /** Of an add: the steps that hold its key in a field of `references`. */
  referrers?: Step<Table>[];
}

/**
 * A write is `open` while its edit runs, and then `waiting` until the writes before it have ended. It goes between
 * `saving` and `pausing` for as long as its failures are to be retried. The last three states are final: a write is
 * `dropped` if its transaction fails or its store is disposed.
 */
export type WriteState = 'open' | 'waiting' | 'saving' | 'pausing' | 'confirmed' | 'refused' | 'dropped';

let made = 0;
let ended = 0;

/** Counts the writes that have ended, so that a snapshot of a queue can tell which had ended by its time. */
export const endedSoFar = (): number => ended;

/**
 * Changes that are shown, saved and refused together. Its `id` and its `changes` are plain data, and are all that has
 * to be stored.
 *
 * Cost: O(1).
 * @example
 * const write = new Write(stored.id);
 */
export class Write<Table = unknown> {
  state: WriteState = 'open';
  /** Every queue is in this order, so two writes never wait for each other. */
  order = made++;
  readonly steps: Step<Table>[] = [];
  /** The earlier writes that it builds on, and the later ones that build on it. A refusal goes from those to these. */
  readonly dependencies: Write<Table>[] = [];
  readonly dependents: Write<Table>[] = [];
  /** How many of its steps are known to be first in their queues, and how many of its dependencies to be confirmed. */
  checkedSteps = 0;
  checkedDependencies = 0;
  /** True while it must not be sent from here: it has yet to be stored, or another tab saves it. */
  isHeld = false;
  /** Undefined where there is no storage. */
  isStored: boolean | undefined = undefined;
  /** How often saving it has failed, and the latest failure or the refusal. */
  failures = 0;
  error: unknown = undefined;
  endedAt = Infinity;
  readonly done: Promise<void>;
  resolve!: () => void;
  reject!: (error: unknown) => void;

  constructor(readonly id = randomId()) {
    this.done = promiseOfWrite(new Promise((resolve, reject) => Object.assign(this, { resolve, reject })));
  }

  get isOver(): boolean {
    return this.endedAt < Infinity;
  }

  get changes(): Change[] {
    return this.steps.map(({ change }) => change);
  }

  /** Call it in a transaction. */
  dependOn(earlier: Write<Table>): void {
    if (earlier === this || earlier.order > this.order || this.dependencies.at(-1) === earlier) return;
    this.dependencies.push(earlier);
    earlier.dependents.push(this);
    scheduler.onRollback(() => {
      this.dependencies.pop();
      earlier.dependents.pop();
    });
  }

  /** Call it in a transaction. */
  end(state: 'confirmed' | 'refused' | 'dropped'): void {
    const before = this.state;
    [this.state, this.endedAt] = [state, ++ended];
    scheduler.onRollback(() => ([this.state, this.endedAt] = [before, Infinity]));
  }
}

/** Nobody need await such a promise, and `transaction` may return it without being taken for an async callback. */
export function promiseOfWrite<V>(promise: Promise<V>): Promise<V> {
  promise.catch(() => {});
  return Object.defineProperty(promise, 'isWrite', { value: true });
}
