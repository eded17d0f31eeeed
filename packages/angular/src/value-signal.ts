import { Injector, type Signal, assertInInjectionContext, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import type { ChangeSet, Connectable } from 'deltaset';
import { type Observable, isObservable } from 'rxjs';

/**
 * The last argument of each function here.
 * @example
 * itemsSignal(flights, { injector: this.injector });
 */
export interface SignalOptions {
  /** Whose end ends the subscription. By default the injection context's, which then must exist. */
  readonly injector?: Injector;
}

/**
 * The latest value of a stream, such as an aggregate; undefined until it has one. A value that comes again counts as
 * new, since it may have changed in place. After an error, reading the signal throws it.
 *
 * Cost: O(1) a value.
 * @example
 * readonly unread = valueSignal(mails.connect().pipe(filter(isUnread), count()));
 */
export function valueSignal<V>(stream: Observable<V>, options?: SignalOptions): Signal<V | undefined> {
  if (!isObservable(stream))
    throw new TypeError(`valueSignal: expected an Observable, got ${String(stream)}`);
  return follow(stream, undefined, injectorFor(valueSignal, options));
}

export function follow<V>(stream: Observable<V>, initialValue: V, injector: Injector): Signal<V> {
  return toSignal(stream, { initialValue, injector, equal: () => false });
}

export function injectorFor(
  caller: (...args: never[]) => unknown,
  options: SignalOptions | undefined,
): Injector {
  if (options?.injector) return options.injector;
  assertInInjectionContext(caller);
  return inject(Injector);
}

export function streamOf<S extends ChangeSet>(call: string, source: Connectable<S>): Observable<S> {
  const stream = isObservable(source) ? source : source?.connect?.();
  if (!stream)
    throw new TypeError(
      `${call}: expected a stream of changesets or a live collection, got ${String(source)}`,
    );
  return stream;
}
