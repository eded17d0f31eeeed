import type { Observable } from 'rxjs';
import { Stream, openAll } from './stream.js';

/**
 * A collection's stream, which starts only when `ready` has completed. Unlike with an RxJS operator in between, the next
 * operator stays linked to the collection, and keeps no copy of its rows.
 *
 * Cost: O(1).
 * @example
 * const rows = whenReady(firstPageArrived, cache.connect());
 */
export function whenReady<V>(ready: Observable<never>, stream: Observable<V>): Observable<V> {
  const { open } = stream as Stream<V>;
  return new Stream<V>((receiver) => {
    const waiting = ready.subscribe({ complete: () => openAll(open(receiver)) });
    receiver.add(() => waiting.unsubscribe());
    return undefined;
  });
}
