// The operators folder has a folder for each family of operators, and a file for each operator. After every changeset,
// an operator's output equals its plain definition applied to the whole input. This file holds what all families share:
// an argument that may be a value or a stream.
import { NEVER, type Observable, isObservable, map } from 'rxjs';
import { checkFunction } from '../changes/arguments.js';

/**
 * An argument that may change: a value, or an Observable of values.
 * @example
 * const size: Live<number> = new BehaviorSubject(10);
 */
export type Live<V> = V | Observable<V>;

/** Checks a value now, or each value of a stream as it comes. */
export function checked<V>(value: Live<V>, check: (value: V) => void): Live<V> {
  if (value === NEVER) return value;
  if (isObservable(value)) return value.pipe(map((next) => (check(next), next)));
  check(value);
  return value;
}

export function liveFunction<F>(call: string, name: string, value: Live<F>): Live<F> {
  return checked(value, (next) => checkFunction(call, name, next));
}
