import { type MonoTypeOperatorFunction, tap } from 'rxjs';
import { type Logger, currentLogger } from './logger.js';

/**
 * Logs a stream's values and completion as `info`, and its error as `error`, and passes it on.
 *
 * Cost: O(1) a value.
 * @param logger By default the one registered as `LOGGER`.
 * @example
 * fetchCars().pipe(log('cars'), retryWithDelay(3));
 */
export function log<T>(label: string, logger?: Logger): MonoTypeOperatorFunction<T> {
  const target = (): Logger => logger ?? currentLogger();
  return tap({
    next: (value) => target().info(`${label}: next`, value),
    error: (error) => target().error(`${label}: error`, error),
    complete: () => target().info(`${label}: complete`),
  });
}
