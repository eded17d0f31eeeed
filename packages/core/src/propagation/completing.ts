import { type MonoTypeOperatorFunction, Observable, concat } from 'rxjs';
import { scheduler } from './scheduler.js';

/** Marks a stream as a feed's. Unlike a source that is disposed, a feed may end while its data is still wanted. */
export function asFeed<V>(name: string): MonoTypeOperatorFunction<V> {
  return (source) =>
    concat(source, new Observable<never>((end) => scheduler.completeAs(name, () => end.complete())));
}
