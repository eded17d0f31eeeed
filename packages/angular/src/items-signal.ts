import type { Signal } from '@angular/core';
import {
  type CacheChangeSet,
  type ChangeSet,
  type Connectable,
  type ObservableCache,
  toCollection,
  watch,
} from 'deltaset';
import { type Observable, of, switchMap } from 'rxjs';
import { type LiveInput, controlOf } from './to-control.js';
import { type SignalOptions, follow, injectorFor, streamOf } from './value-signal.js';

/**
 * A stream or a live collection as an array. Unchanged items keep their identity, so with OnPush rows one edit
 * renders one row.
 *
 * Cost: O(n) a changeset; for a large collection use `windowSignal`.
 * @example
 * readonly late = itemsSignal(flights.connect().pipe(filter((f) => f.delay > 60)));
 */
export function itemsSignal<T>(
  source: Connectable<ChangeSet<T>>,
  options?: SignalOptions,
): Signal<readonly T[]> {
  const injector = injectorFor(itemsSignal, options);
  return follow<readonly T[]>(streamOf('itemsSignal', source).pipe(toCollection()), [], injector);
}

/**
 * The item under one key of a cache; undefined while there is none, or while the key is undefined or null. The key may be a signal.
 *
 * Cost: O(1) for a SourceCache or a view. A stream is run again for each key.
 * @example
 * readonly flight = itemSignal(flights, this.id);
 */
export function itemSignal<T, K>(
  source: ObservableCache<T, K> | Observable<CacheChangeSet<T, K>>,
  key: LiveInput<NoInfer<K> | null | undefined>,
  options?: SignalOptions,
): Signal<T | undefined> {
  const injector = injectorFor(itemSignal, options);
  const stream = streamOf('itemSignal', source);
  const itemOf = (key: K | null | undefined): Observable<T | undefined> =>
    key === undefined || key === null
      ? of(undefined)
      : 'watch' in source
        ? source.watch(key)
        : stream.pipe(watch(key));
  return follow(controlOf<K | null | undefined>(key, injector).pipe(switchMap(itemOf)), undefined, injector);
}
