import { type Observable, isObservable, map } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import { operate } from '../../propagation/derive.js';
import type { ChangeInput, Step } from '../../propagation/operation.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';

/**
 * An argument that may change: a value, or an Observable of values.
 * @example
 * const size: Live<number> = new BehaviorSubject(10);
 */
export type Live<V> = V | Observable<V>;

/** Checks a value now, or each value of a stream as it comes. */
export function checked<V>(value: Live<V>, check: (value: V) => void): Live<V> {
  if (isObservable(value)) return value.pipe(map((next) => (check(next), next)));
  check(value);
  return value;
}

export function liveFunction<F>(call: string, name: string, value: Live<F>): Live<F> {
  return checked(value, (next) => checkFunction(call, name, next));
}

/**
 * An operator over one stream of changesets with items of type `T`. The stream is subscribed after the
 * inputs that `setup` declares, so that their first values apply to the initial changeset.
 *
 * This is the boundary between the public signatures, which say how kinds, items and keys carry over, and
 * the implementations, which serve both kinds at once.
 */
export function operator<T, Out = ChangeSet>(
  name: string,
  setup: (vertex: OperatorVertex<Out>) => (changeSet: ChangeSet<T> | undefined) => ReturnType<Step>,
): <In extends ChangeSet, R>(source: Observable<In>) => Observable<R> {
  return <In extends ChangeSet, R>(source: Observable<In>) =>
    operate<Out>(name, (vertex) => {
      const step = setup(vertex);
      const input = vertex.changes(source) as ChangeInput<ChangeSet<T>>;
      return () => step(input.take());
    }) as Observable<unknown> as Observable<R>;
}
