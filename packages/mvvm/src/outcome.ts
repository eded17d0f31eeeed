import { Observable, from, isObservable, of } from 'rxjs';

/**
 * A result that may come now or later: a value, a Promise or an Observable.
 * @example
 * const isFree = (name: string): Outcome<boolean> => name !== '' && fetchIsFree(name);
 */
export type Outcome<R> = Observable<R> | PromiseLike<R> | R;

/** Calls `work` on subscription. Unsubscribing before it is done aborts its signal. */
export function abortable<R>(work: (signal: AbortSignal) => Outcome<R>): Observable<R> {
  return new Observable((subscriber) => {
    const controller = new AbortController();
    let done = false;
    subscriber.add(() => done || controller.abort());
    const end = (tell: () => void): void => {
      done = true;
      tell();
    };
    try {
      const outcome = work(controller.signal);
      const isStream = isObservable(outcome);
      const values = isStream ? outcome : isPromise(outcome) ? from(outcome) : of(outcome);
      return (values as Observable<R>).subscribe({
        next(value) {
          done ||= !isStream;
          subscriber.next(value);
        },
        error: (error) => end(() => subscriber.error(error)),
        complete: () => end(() => subscriber.complete()),
      });
    } catch (error) {
      return end(() => subscriber.error(error));
    }
  });
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
