import { Observable } from 'rxjs';
import { ABSENT, type Absent, isAbsent } from '../changes/check-change.js';
import { safely, scheduler } from './scheduler.js';
import { Ending, Vertex } from './vertex.js';

class Outlet<V> extends Vertex<V> {
  /** The last publication that its initial value already includes. */
  since = 0;
}

/** Hands the same values to many subscribers, each of whom starts from the current state. */
export class Publisher<V> {
  ending: Ending | undefined = undefined;
  private readonly outlets = new Set<Outlet<V>>();
  private version = 0;
  private staged: V | Absent = ABSENT;

  /** @param owner The operator that publishes; none for a source. */
  constructor(public owner?: Vertex) {}

  get observed(): boolean {
    return this.outlets.size > 0;
  }

  setOwner(owner: Vertex): void {
    this.owner = owner;
  }

  /** A stream of `current()`, unless that is ABSENT, and then of what is published. */
  open(current: () => V | Absent): Observable<V> {
    return new Observable<V>((subscriber) => {
      const outlet = new Outlet(subscriber);
      const { owner, ending } = this;
      if (!ending) {
        outlet.since = this.version;
        this.outlets.add(outlet);
        if (owner) {
          outlet.height = owner.height + 1;
          (owner.branches ??= new Set()).add(outlet);
        }
        subscriber.add(() => {
          this.outlets.delete(outlet);
          owner?.branches?.delete(outlet);
        });
      }
      outlet.announce(() => {
        const value = ending?.failed ? ABSENT : current();
        if (!isAbsent(value)) outlet.emit(value);
        if (ending) outlet.end(ending);
      });
    });
  }

  /** Call it as soon as `current()` includes the value: those who subscribe from now on will not get it. */
  stage(value: V): void {
    this.version++;
    if (this.outlets.size > 0) this.staged = value;
  }

  deliver(): void {
    const { staged, version } = this;
    if (isAbsent(staged)) return;
    this.staged = ABSENT;
    for (const outlet of this.outlets) if (outlet.since < version) outlet.emit(staged);
  }

  /** Ends every stream. Call it while operators run; elsewhere, use `inRound`. */
  end(ending: Ending): void {
    if (this.ending) return;
    this.ending = ending;
    this.owner = undefined;
    this.staged = ABSENT;
    for (const outlet of this.outlets) safely(() => outlet.end(ending), outlet);
  }
}

export const COMPLETED: Ending = /* @__PURE__ */ new Ending(false);

/** Runs an action that publishes or ends streams, at the start of the next round. */
export function inRound(deliver: () => void): void {
  scheduler.addOrigin({ deliver });
  scheduler.flush();
}
