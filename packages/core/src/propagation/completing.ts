import { type MonoTypeOperatorFunction, Observable, concat } from 'rxjs';
import { scheduler } from './scheduler.js';

/** Has a completion carry the name of the feed that it began with, through RxJS operators too. */
export function completeAs(feed: string | undefined, complete: () => void): void {
  const { completing } = scheduler;
  scheduler.completing = feed;
  try {
    complete();
  } finally {
    scheduler.completing = completing;
  }
}

/** Marks a stream as a feed's. Unlike a source that is disposed, a feed may end while its data is still wanted. */
export function asFeed<V>(name: string): MonoTypeOperatorFunction<V> {
  return (source) => concat(source, new Observable<never>((end) => completeAs(name, () => end.complete())));
}
