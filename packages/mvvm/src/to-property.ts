import { type Observable, type Subscription, isObservable } from 'rxjs';
import { reportUnhandled } from './default-exception-handler.js';
import { type ReactiveObject, checkReactive } from './reactive-object.js';
import { rawOf, readRaw } from './vue-proxies.js';

/**
 * Makes a property read-only and feeds it from a stream, until unsubscribed. It keeps its present value until
 * the stream emits, so a synchronous stream has it right at once. An error goes to the default handler.
 *
 * Cost: that of a set, for each value.
 * @example
 * toProperty(this, 'isLoading', this.load.isExecuting);
 */
export function toProperty<T extends ReactiveObject, K extends keyof T>(
  target: T,
  name: K,
  values: Observable<NoInfer<T[K]>>,
): Subscription {
  checkReactive('toProperty(target, name, values)', target);
  if (!isObservable(values))
    throw new TypeError('toProperty(target, name, values): values must be an Observable');
  let current = rawOf(target)[name];
  Object.defineProperty(target, name, {
    enumerable: true,
    configurable: true,
    get() {
      readRaw(this);
      return current;
    },
    set: () => refuseSet(name),
  });
  return values.subscribe({
    next: (value) => target.raiseAndSetIfChanged(name, value, () => (current = value)),
    error: reportUnhandled,
  });
}

export function refuseSet(name: PropertyKey): never {
  throw new TypeError(`${String(name)} is read-only: it is fed by a stream, with toProperty`);
}
