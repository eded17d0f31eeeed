import {
  type MonoTypeOperatorFunction,
  type SchedulerLike,
  asyncScheduler,
  retry,
  throwError,
  timer,
} from 'rxjs';

/**
 * The options of `retryWithDelay`.
 * @example
 * retryWithDelay(5, { delay: (attempt) => 100 * 2 ** attempt, when: (error) => error instanceof TypeError });
 */
export interface RetryOptions {
  /** The milliseconds to wait before a retry, counted from 1. By default 1, 4, 9… seconds. */
  delay?: (attempt: number) => number;
  /** Whether an error is worth a retry. By default all are. */
  when?: (error: unknown) => boolean;
  /** The clock. */
  scheduler?: SchedulerLike;
}

/** A longer timeout fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

/**
 * Subscribes again after an error, up to `count` times for each subscription, waiting longer each time. Then
 * the last error is passed on. So `retryWithDelay(3)` makes four attempts.
 *
 * Cost: one timer a retry.
 * @example
 * defer(fetchCars).pipe(retryWithDelay(3));
 */
export function retryWithDelay<T>(
  count: number,
  {
    delay = (attempt) => attempt ** 2 * 1000,
    when = () => true,
    scheduler = asyncScheduler,
  }: RetryOptions = {},
): MonoTypeOperatorFunction<T> {
  if (!(count >= 0 && (Number.isInteger(count) || count === Infinity))) {
    throw new RangeError(`retryWithDelay(count): count must be an integer of 0 or more, got ${count}`);
  }
  return retry({
    count,
    delay: (error, attempt) =>
      when(error) ? timer(Math.min(delay(attempt), MAX_DELAY), scheduler) : throwError(() => error),
  });
}
