/// <reference lib="esnext.disposable" preserve="true" />
import { BehaviorSubject, type Observable, distinctUntilChanged, map } from 'rxjs';
import { checkInteger, checkOptions } from '../changes/arguments.js';
import { type Change, type ChangeSet, changeSetOf, isSame } from '../changes/change-set.js';
import { invertChanges } from '../changes/invert-changes.js';
import { scheduler } from '../propagation/scheduler.js';
import { transaction } from '../propagation/transaction.js';
import { type Editable, sourceOf } from './editable.js';
import type { Handle } from './handle.js';
import type { Rule } from './rules.js';
import type { Source } from './source.js';

/**
 * Undo and redo for one source, or for a user's writes.
 * @example
 * history.canUndo.subscribe((can) => (button.disabled = !can));
 */
export interface UndoHistory extends Handle {
  /** Whether there is an edit to undo: the current answer, then each different one. */
  readonly canUndo: Observable<boolean>;
  /** Whether there is an edit to redo: the current answer, then each different one. */
  readonly canRedo: Observable<boolean>;
  /** Takes back the latest edit, and says whether there was one. */
  undo(): boolean;
  /** Makes the edit that was last undone again, and says whether there was one. */
  redo(): boolean;
  /** Forgets all edits so far. */
  clear(): void;
}

/**
 * The key under which a `Writes` or a store holds the function that makes its history. It is a registered symbol, so that
 * the ESM and the CommonJS build agree on it.
 * @example
 * const history = writes[HISTORY](100);
 * @internal
 */
export const HISTORY: unique symbol = /* @__PURE__ */ Symbol.for('deltaset.history.1');

/** What `createWrites` and `createStore` give. */
type Writable = { edit(action: () => void): Promise<void> };

/** A stack that is never changed, so that a rollback restores it by reference. */
type Stack = { readonly top: ChangeSet; readonly below: Stack } | undefined;

interface State {
  readonly done: Stack;
  readonly undone: Stack;
  /** How many edits `done` may give back; those below are cut off now and then. */
  readonly depth: number;
  readonly pushesSinceCut: number;
  /** The position in the source's log up to which changes are accounted for. */
  readonly position: number;
}

/** It reads the source's log, so it tells its own edits from others even when delivery is put off. */
class History implements UndoHistory, Rule<unknown> {
  readonly canUndo: Observable<boolean>;
  readonly canRedo: Observable<boolean>;
  private state: State;
  private readonly states: BehaviorSubject<State>;

  constructor(
    private readonly source: Source<unknown, ChangeSet>,
    private readonly limit: number,
  ) {
    this.state = {
      done: undefined,
      undone: undefined,
      depth: 0,
      pushesSinceCut: 0,
      position: source.log.dropped,
    };
    this.states = new BehaviorSubject(this.state);
    this.canUndo = this.states.pipe(
      map(({ depth }) => depth > 0),
      distinctUntilChanged(),
    );
    this.canRedo = this.states.pipe(
      map(({ undone }) => undone !== undefined),
      distinctUntilChanged(),
    );
    this.update({ position: this.end() });
    source.emitter.rules.add(this);
  }

  get position(): number {
    return this.state.position;
  }

  undo(): boolean {
    return this.travel(({ done, undone, depth }) => {
      if (!done || depth === 0) return undefined;
      this.source.applyChanges(invertChanges(done.top));
      return { done: done.below, undone: { top: done.top, below: undone }, depth: depth - 1 };
    });
  }

  redo(): boolean {
    return this.travel(({ done, undone, depth }) => {
      if (!undone) return undefined;
      this.source.applyChanges(undone.top);
      return { done: { top: undone.top, below: done }, undone: undone.below, depth: depth + 1 };
    });
  }

  clear(): void {
    this.travel(() => ({ done: undefined, undone: undefined, depth: 0 }));
  }

  dispose(): void {
    if (!this.source.emitter.rules.delete(this)) return;
    this.state = { ...this.state, done: undefined, undone: undefined, depth: 0 };
    this.states.next(this.state);
    this.states.complete();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  conclude(): void {
    this.catchUp();
    scheduler.afterRound(() => this.states.next(this.state));
  }

  private travel(step: (state: State) => Partial<State> | undefined): boolean {
    if (!this.source.emitter.rules.has(this)) throw new Error('Cannot use an undo history after dispose()');
    return transaction(() => {
      this.catchUp();
      const next = step(this.state);
      this.update({ ...next, position: this.end() });
      this.source.emitter.send();
      return next !== undefined;
    });
  }

  /** Records, as one edit, whatever others have changed since the last look. */
  private catchUp(): void {
    const { log } = this.source;
    const { kind, changes } = log.read(this.state.position - log.dropped);
    const real = (changes as readonly Change[]).filter(changesContent);
    this.update({ position: this.end() });
    if (real.length === 0) return;
    const { done, depth, pushesSinceCut } = this.state;
    const cuts = pushesSinceCut * 8 >= this.limit;
    this.update({
      done: { top: changeSetOf(kind, false, real), below: cuts ? topOf(done, this.limit - 1) : done },
      undone: undefined,
      depth: Math.min(depth + 1, this.limit),
      pushesSinceCut: cuts ? 0 : pushesSinceCut + 1,
    });
  }

  private end(): number {
    return this.source.log.dropped + this.source.log.length;
  }

  private update(changes: Partial<State>): void {
    const { state } = this;
    scheduler.onRollback(() => (this.state = state));
    this.state = { ...state, ...changes };
  }
}

function changesContent(change: Change): boolean {
  return (
    change.reason !== 'refresh' && !(change.reason === 'replace' && isSame(change.item, change.previous))
  );
}

function topOf(stack: Stack, count: number): Stack {
  const kept: ChangeSet[] = [];
  for (; stack && kept.length < count; stack = stack.below) kept.push(stack.top);
  return kept.reduceRight<Stack>((below, top) => ({ top, below }), undefined);
}

/**
 * Records a source's edits from now on, so that each can be undone and redone whole. A new edit forgets what
 * was undone. Changes made in place are not recorded, as their old values are not known.
 *
 * Given the result of `createWrites`, or a store, it undoes the user's own writes by new ones. A field that someone else
 * has changed since is left as it is.
 *
 * Cost: that of the edit, to record, undo or redo it.
 * @param options `limit`: how many edits can be undone; by default all.
 * @example
 * const history = undoHistory(todos, { limit: 100 });
 * todos.add('milk');
 * history.undo();
 */
export function undoHistory<S extends ChangeSet>(
  source: Editable<S> | Writable,
  options: { limit?: number } = {},
): UndoHistory {
  const { limit = Infinity } = checkOptions('undoHistory(source, options)', options, ['limit']);
  if (limit !== Infinity) checkInteger('undoHistory(source, { limit })', 'limit', limit);
  const ofWrites = Reflect.get(Object(source), HISTORY) as ((limit: number) => UndoHistory) | undefined;
  return (
    ofWrites?.(limit) ?? new History(sourceOf<ChangeSet>('undoHistory(source)', source as Editable<S>), limit)
  );
}
