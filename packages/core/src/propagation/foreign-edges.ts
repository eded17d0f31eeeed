// Between two of our operators the edge is explicit. Where RxJS operators stand between them, it is found by
// watching: a vertex feeds the operator that was subscribing when it was created. One that is created later,
// as by `switchMap`, feeds the operator that its initial value reaches by way of operators alone.
import { type Observable, type Observer, Subject, type Subscription } from 'rxjs';
import { scheduler } from './scheduler.js';
import type { Vertex } from './vertex.js';

/** Subscribes for an operator; or for no one, if the subscription outlives whoever is subscribing now. */
export function subscribeFor<V>(
  owner: Vertex | undefined,
  stream: Observable<V>,
  observer: Partial<Observer<V>>,
): Subscription {
  return scheduler.within(owner, undefined, () => stream.subscribe(observer));
}

/** The fields by which an RxJS 7 subscriber knows the next one, and the last one its observer. */
interface Chained {
  readonly destination?: Chained;
  readonly partialObserver?: unknown;
}

/**
 * An initial value has reached an input: draws the edge, unless a subscriber passed the value on. That one
 * must go on being called after all operators, where it finds every view up to date.
 */
export function noticeEdge(from: Vertex, input: { owner: Vertex }, changeSets?: Observable<unknown>): void {
  let last = from.receiver as Chained;
  while (last.destination) last = last.destination;
  // A hand-written operator looks like a subscriber. Changesets seldom pass through one, except into a Subject.
  if (last.partialObserver === input || (changeSets && !isFedBySubject(changeSets))) from.feed(input.owner);
}

function isFedBySubject(stream: Observable<unknown>): boolean {
  return !stream.operator && (stream instanceof Subject || stream.source instanceof Subject);
}
