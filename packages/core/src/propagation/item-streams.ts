import { type Observable, type Observer, Subject, type Unsubscribable } from 'rxjs';
import type { OperatorVertex } from './operator-vertex.js';
import { SteadyMap } from '../structures/steady-map.js';

/**
 * The streams that an operator follows for its items. A Subject calls its observers one by one, so a signal that
 * many items listen to would be an edit for each. An observer before the first of those and one after the last
 * make it one.
 */
export class ItemStreams {
  private readonly listeners = new SteadyMap<Subject<unknown>, number>();
  private readonly first: Observer<unknown>;
  private readonly last: Observer<unknown>;

  constructor(private readonly vertex: OperatorVertex<unknown>) {
    this.first = { next: () => vertex.gather(), error: ignore, complete: ignore };
    const release = (): void => vertex.endGathering();
    this.last = { next: release, error: release, complete: release };
    vertex.onTeardown(() => this.listeners.forEach((_, subject) => this.unbracket(subject)));
  }

  listen<V>(stream: Observable<V>, onValue: (value: V) => void, keepsOpen: boolean): Unsubscribable {
    const input = this.vertex.listen(stream, onValue, { keepsOpen });
    let root: Observable<unknown> = stream;
    while (root.source) root = root.source;
    if (!(root instanceof Subject) || this.vertex.hasEnded) return input;
    const subject = root;
    if (this.count(subject, 1) > 1) this.bracket(subject);
    return {
      unsubscribe: () => {
        if (this.count(subject, -1) === 1) this.unbracket(subject);
        input.unsubscribe();
      },
    };
  }

  private count(subject: Subject<unknown>, step: number): number {
    const count = (this.listeners.get(subject) ?? 0) + step;
    if (count > 0) this.listeners.set(subject, count);
    else this.listeners.delete(subject);
    return count;
  }

  /** A subscription could only come last, and a BehaviorSubject would answer it. So this writes to `observers`. */
  private bracket({ observers }: Subject<unknown>): void {
    const at = observers.lastIndexOf(this.last);
    if (at < 0) observers.unshift(this.first);
    else observers.splice(at, 1);
    observers.push(this.last);
  }

  private unbracket({ observers }: Subject<unknown>): void {
    for (const observer of [this.first, this.last]) {
      const at = observers?.indexOf(observer) ?? -1;
      if (at >= 0) observers.splice(at, 1);
    }
  }
}

function ignore(): void {}
