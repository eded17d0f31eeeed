import { EMPTY, type OperatorFunction, catchError, mergeMap } from 'rxjs';
import type { ReactiveCommand } from './reactive-command.js';

/**
 * Runs a command with each value, and emits its results. A value that comes while the command cannot run is
 * dropped. A failure goes to the command's `thrownExceptions`, and the stream goes on.
 *
 * Cost: O(1) a value.
 * @example
 * whenAnyValue(vm, 'text').pipe(debounceTime(200), invokeCommand(vm.search)).subscribe();
 */
export function invokeCommand<P, R>(
  command: ReactiveCommand<P, R>,
): OperatorFunction<[P] extends [void] ? unknown : P, R> {
  return mergeMap((value) =>
    command.canExecuteNow ? command.execute(value as P).pipe(catchError(() => EMPTY)) : EMPTY,
  );
}
