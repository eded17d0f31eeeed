import type { Observable } from 'rxjs';
import { ABSENT, isAbsent } from '../changes/check-change.js';
import type { Ending, Receiver } from './receiver.js';
import { safely, scheduler } from './scheduler.js';
import { doubtStackRoom } from './stack-room.js';
import { Stream } from './stream.js';
import { Vertex } from './vertex.js';

/** What a new subscriber starts from: a value, a parcel of one, or ABSENT if there is none yet. */
export type Current = (outlet: Vertex) => unknown;

class Outlet extends Vertex {
  /** @param since The last publication that its initial value already includes. */
  constructor(
    receiver: Receiver,
    readonly since: number,
    private readonly current: Current,
    private readonly ending: Ending | undefined,
  ) {
    super(receiver);
  }

  protected runFirst(): void {
    const { ending } = this;
    const value = ending?.failed ? ABSENT : this.current(this);
    if (!isAbsent(value)) this.emit(value);
    if (ending) this.end(ending);
  }
}

/** Hands the same values to many subscribers, each of whom starts from the current state. */
export class Publisher<V> {
  ending: Ending | undefined = undefined;
  /** Made for the first subscriber, since an operator may hand out a publisher for each of many groups. */
  private outlets: Set<Outlet> | undefined = undefined;
  /** The same as an array, until one comes or goes. One that goes during a delivery ignores the rest of it. */
  private listed: Outlet[] | undefined = undefined;
  private version = 0;
  private staged: unknown = ABSENT;

  /** @param owner The operator that publishes; none for a source. */
  constructor(public owner?: Vertex) {}

  get observed(): boolean {
    return Boolean(this.outlets?.size);
  }

  /** A stream of what is current, and then of what is published. */
  open(current: Current): Observable<V> {
    return new Stream<V>((receiver) => void this.subscribe(receiver, current));
  }

  subscribe(receiver: Receiver, current: Current): void {
    const { owner, ending } = this;
    const outlet = new Outlet(receiver, this.version, current, ending);
    if (!ending) {
      (this.outlets ??= new Set()).add(outlet);
      this.listed = undefined;
      if (owner) {
        outlet.height = owner.height + 1;
        (owner.branches ??= new Set()).add(outlet);
      }
      receiver.add(() => {
        this.outlets!.delete(outlet);
        this.listed = undefined;
        owner?.branches?.delete(outlet);
      });
    }
    if (!scheduler.flushing) doubtStackRoom();
    outlet.announce();
  }

  /** Call it as soon as what is current includes the value: those who subscribe from now on will not get it. */
  stage(value: unknown): void {
    this.version++;
    this.staged = value;
  }

  deliver(): void {
    const { staged, version } = this;
    if (isAbsent(staged)) return;
    this.staged = ABSENT;
    const outlets = (this.listed ??= Array.from(this.outlets ?? []));
    for (let i = 0; i < outlets.length; i++)
      if (outlets[i].since < version) scheduler.emitSafely(outlets[i], staged);
  }

  /** Ends the present subscriptions with an error, in a round of their own. Later ones are welcome. */
  failSubscribers(error: unknown): void {
    const outlets = [...(this.outlets ?? [])];
    this.staged = ABSENT;
    inRound(() => outlets.forEach((outlet) => safely(() => outlet.abort(error), outlet)));
  }

  /** Ends every stream. Call it while operators run; elsewhere, use `inRound`. */
  end(ending: Ending): void {
    if (this.ending) return;
    this.ending = ending;
    this.owner = undefined;
    this.staged = ABSENT;
    for (const outlet of this.outlets ?? []) safely(() => outlet.end(ending), outlet);
  }
}

/** Runs an action that publishes or ends streams, at the start of the next round. */
export function inRound(deliver: () => void): void {
  scheduler.addOrigin({ deliver });
  scheduler.flush();
}
