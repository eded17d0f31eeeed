import { type Observable, type ObservedValueOf, isObservable } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import { operate } from '../../propagation/derive.js';

/**
 * The latest value of each stream, by name. Like `combineLatest`, but once an edit, when all have settled: a sum
 * and a count never disagree. It starts when each has a value, and completes when all have.
 *
 * Cost: O(streams) an edit that changes any.
 * @example
 * combineValues({ total: rows$.pipe(sum((row) => row.price)), count: rows$.pipe(count()) });
 */
export function combineValues<Streams extends Record<string, Observable<unknown>>>(
  streams: Streams,
): Observable<{ [Name in keyof Streams]: ObservedValueOf<Streams[Name]> }> {
  const call = 'combineValues(streams)';
  if (typeof streams !== 'object' || streams === null || Array.isArray(streams) || isObservable(streams))
    throw new TypeError(`${call}: expected an object of Observables by name, got ${describe(streams)}`);
  const named = Object.entries(streams);
  for (const [name, stream] of named) {
    if (!isObservable(stream))
      throw new TypeError(`${call}: ${name} must be an Observable, got ${describe(stream)}`);
  }
  return operate('combineValues', (vertex) => {
    const latest = new Map<string, unknown>();
    let isNew = false;
    for (const [name, stream] of named) {
      vertex.listen(stream, (value) => (latest.set(name, value), (isNew = true)), { keepsOpen: true });
    }
    return () => {
      if (!isNew || latest.size < named.length) return;
      isNew = false;
      vertex.emit(Object.fromEntries(named.map(([name]) => [name, latest.get(name)])));
    };
  });
}
