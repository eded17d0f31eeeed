import { type Injector, type Signal, computed, effect, isSignal, untracked } from '@angular/core';
import { transaction } from 'deltaset';
import { type Observable, Subject, defer, distinctUntilChanged, isObservable, of, startWith } from 'rxjs';
import { type SignalOptions, injectorFor } from './value-signal.js';

export type LiveInput<V> = V | Signal<V> | Observable<V>;

/**
 * A signal, or a function of signals, as a control for an operator. Unlike `toObservable` it has its value at once,
 * so the first render is right. Later values follow as an effect does: before the component is checked. A required
 * input is waited for.
 *
 * Cost: that of a new value to the pipelines that use it.
 * @example
 * readonly search = toControl(() => startsWith(this.text()));
 * readonly rows = itemsSignal(flights.connect().pipe(filter(this.search)));
 */
export function toControl<V>(read: () => V, options?: SignalOptions): Observable<V> {
  if (typeof read !== 'function')
    throw new TypeError(`toControl: expected a signal or a function, got ${String(read)}`);
  const injector = injectorFor(toControl, options);
  const value = computed(read);
  const later = new Subject<V>();
  effect(
    () => {
      try {
        const next = value();
        untracked(() => transaction(() => later.next(next)));
      } catch (error) {
        untracked(() => later.error(error));
      }
    },
    { injector },
  );
  return defer(() => {
    try {
      return later.pipe(startWith(untracked(value)));
    } catch {
      // An input that is not set yet throws. If it is anything else, the effect meets it again.
      return later;
    }
  }).pipe(distinctUntilChanged<V>(Object.is));
}

export function controlOf<V>(given: LiveInput<V>, injector: Injector): Observable<V> {
  if (isSignal(given)) return toControl(given as Signal<V>, { injector });
  return isObservable(given) ? given : of(given as V);
}

/** A query; or a signal, a function of signals or an Observable of it. */
export type QueryInput<Query> = Query | (() => Query) | Observable<Query>;

export function queriesOf(given: QueryInput<object>, injector: Injector): Observable<object> {
  return typeof given === 'function'
    ? toControl(given as () => object, { injector })
    : controlOf(given, injector);
}
