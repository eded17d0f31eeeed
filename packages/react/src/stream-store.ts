import * as React from 'react';
import { type Plan, Run, type Snapshot, sameItems } from './run.js';

/** By source, the stores whose renders are not committed yet. A render that React starts again takes over their runs. */
const uncommitted = /* @__PURE__ */ new WeakMap<object, Set<StreamStore<never, never>>>();
/** A later render looks at this many of them: a list of a thousand rows has as many that are of no use to it. */
const MOST_UNCOMMITTED = 64;

/** A hook's stream as `useSyncExternalStore` wants it. It subscribes at the first read, and stays so while mounted. */
export class StreamStore<V, A> {
  /** The store of the same hook in a first pass of this render. It ends with this one. */
  twin: StreamStore<V, A> | undefined = undefined;
  private run: Run<V, A> | undefined = undefined;
  private onChange: (() => void) | undefined = undefined;
  private stage: 'rendering' | 'mounted' | 'gone' = 'rendering';
  private first: Snapshot<V> | undefined = undefined;

  constructor(
    readonly plan: Plan<V, A>,
    private readonly deps: readonly unknown[],
  ) {}

  /** The latest that the stream has given, rendered or not. */
  get latest(): Snapshot<V> | undefined {
    return this.run?.snapshot;
  }

  readonly read = (): Snapshot<V> => {
    if (!this.run || (this.run.subscription.closed && this.stage === 'rendering' && !this.run.failure))
      this.start();
    if (this.run!.failure) throw this.run!.failure.error;
    return this.run!.snapshot;
  };

  /** What the server renders, and the client while it hydrates. On the server no commit follows. */
  readFirst(isOnServer: boolean): Snapshot<V> {
    try {
      return (this.first ??= this.read());
    } finally {
      if (isOnServer) this.run?.subscription.unsubscribe();
    }
  }

  /** For an insertion effect: unlike others, StrictMode does not run it twice, and hiding a tree does not undo it. */
  readonly mount = (): (() => void) => {
    const { run } = this;
    // Of two components that have rendered from one run, the second gets its own.
    if (!run || run.isClaimed || (run.subscription.closed && !run.failure))
      this.run = new Run(this.plan, run?.subscription.closed ? undefined : run?.snapshot);
    this.stage = 'mounted';
    this.run!.claim();
    this.run!.onChange = () => this.onChange?.();
    const spare = this.twin?.run;
    if (spare?.isSpare) {
      spare.claim();
      this.run!.subscription.add(spare.subscription);
    }
    this.twin = undefined;
    this.waiting()?.delete(this as never);
    return () => {
      this.stage = 'gone';
      // A teardown may set state, which React forbids here. It unsubscribes next, unless the tree is hidden.
      if (!this.onChange) this.endUnless(() => this.stage === 'mounted');
    };
  };

  readonly subscribe = (onChange: () => void): (() => void) => {
    this.onChange = onChange;
    return () => {
      this.onChange = undefined;
      if (this.stage === 'gone') this.run?.subscription.unsubscribe();
      // Before React had Activity, a tree that was removed while hidden did not undo its insertion effects.
      else if (!('Activity' in React)) this.endUnless(() => this.onChange !== undefined);
    };
  };

  setInput(input: A): void {
    this.run?.setInput(input);
  }

  /** Takes over another store's run, if that shows the same. */
  adopt(other: StreamStore<V, A>): boolean {
    const { run, plan, deps } = other;
    const fits = run?.isSpare && plan.hook === this.plan.hook && sameItems(deps, this.deps);
    if (fits && run.hasInput(this.plan.input)) this.run ??= run;
    return run !== undefined && this.run === run;
  }

  private start(): void {
    const waiting = this.waiting();
    this.run = undefined;
    for (const other of waiting ?? []) {
      if (!other.run?.isSpare) waiting!.delete(other);
      else if (this.adopt(other as never)) return;
    }
    const run = (this.run = new Run(this.plan));
    if (!waiting || waiting.size >= MOST_UNCOMMITTED) return;
    waiting.add(this as never);
    run.subscription.add(() => waiting.delete(this as never));
  }

  private waiting(): Set<StreamStore<never, never>> | undefined {
    const source = this.plan.source as object;
    if (Object(source) !== source) return undefined;
    return uncommitted.get(source) ?? uncommitted.set(source, new Set()).get(source);
  }

  private endUnless(isBack: () => boolean): void {
    const { run } = this;
    queueMicrotask(() => isBack() || run?.subscription.unsubscribe());
  }
}
