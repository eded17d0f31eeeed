import { watchOperators } from 'deltaset';

export type Trace = Parameters<Parameters<typeof watchOperators>[0]>[0];
export type Entry = ReturnType<Trace['entries']>[number];

const LEAST_BEFORE_SWEEP = 1000;

/** The traces that one inspector watches, by id. It holds them weakly, so a pipeline that is dropped can be collected. */
export class Traces {
  private readonly byId = new Map<number, WeakRef<Trace>>();
  private readonly ids = new WeakMap<Trace, number>();
  private readonly stop = watchOperators((trace) => this.add(trace));
  private lastId = 0;
  private sweepAt = LEAST_BEFORE_SWEEP;

  idOf(trace: Trace): number {
    return this.ids.get(trace)!;
  }

  get(id: number): Trace | undefined {
    return this.byId.get(id)?.deref();
  }

  /** Those that still run, oldest first. The others are forgotten. */
  open(): Set<Trace> {
    const open = new Set<Trace>();
    for (const [id, ref] of this.byId) {
      const trace = ref.deref();
      if (trace?.isOpen) open.add(trace);
      else this.forget(id, trace);
    }
    this.sweepAt = Math.max(LEAST_BEFORE_SWEEP, 2 * open.size);
    return open;
  }

  dispose(): void {
    this.stop();
    for (const [id, ref] of this.byId) this.forget(id, ref.deref());
  }

  private add(trace: Trace): void {
    if (this.ids.has(trace)) return;
    if (this.byId.size >= this.sweepAt) this.open();
    trace.watchers++;
    this.ids.set(trace, ++this.lastId);
    this.byId.set(this.lastId, new WeakRef(trace));
  }

  private forget(id: number, trace: Trace | undefined): void {
    this.byId.delete(id);
    if (trace && this.ids.delete(trace) && --trace.watchers === 0) trace.detach();
  }
}
