import type { NotifiesPropertyChanged } from 'deltaset';
import { type Path, type ReactiveCommand, type ValueAt, whenAnyValue } from 'deltaset/mvvm';
import { useCallback } from 'react';
import type { HookOptions } from './use-stream.js';
import { useValue } from './use-value.js';

/**
 * The value of a view model's property, or of a path into it.
 *
 * Cost: one render a change.
 * @example
 * const name = useProperty(session, 'user.name');
 */
export function useProperty<T extends NotifiesPropertyChanged, P extends string>(
  viewModel: T,
  path: P & Path<T, P>,
  options?: HookOptions<NoInfer<ValueAt<T, P>>>,
): ValueAt<T, P> {
  return useValue(whenAnyValue<T, P>(viewModel, path), [viewModel, path], options) as ValueAt<T, P>;
}

/**
 * A command's state, and a stable function that runs it. A call while it cannot run is dropped, a failure goes
 * to its `thrownExceptions`, and a run goes on if the component unmounts.
 *
 * Cost: one render a change.
 * @example
 * const { execute, canExecute } = useCommand(editor.save);
 */
export function useCommand<P, R>(
  command: ReactiveCommand<P, R>,
): { execute: (parameter: P) => void; canExecute: boolean; isExecuting: boolean } {
  return {
    execute: useCallback(
      (parameter: P) => {
        if (command.canExecuteNow) command.execute(parameter).subscribe({ error: alreadyReported });
      },
      [command],
    ),
    canExecute: useValue(command.canExecute) === true,
    isExecuting: useValue(command.isExecuting) === true,
  };
}

function alreadyReported(): void {}
