import { type Signal, computed } from '@angular/core';
import type { NotifiesPropertyChanged } from 'deltaset';
import type { ReactiveCommand } from 'deltaset/mvvm';
import { isObservable, startWith, switchMap } from 'rxjs';
import { controlOf } from './to-control.js';
import { type SignalOptions, follow, injectorFor } from './value-signal.js';

/**
 * A view model as a signal that changes whenever one of its properties does, so that `vm().name` updates an OnPush
 * or zoneless template. For a path into a nested one, use `valueSignal(whenAnyValue(vm, path))`.
 *
 * Cost: O(1) a change.
 * @param viewModel Or a signal of one, such as an input.
 * @example
 * readonly form = viewModelSignal(new LoginForm());
 */
export function viewModelSignal<T extends NotifiesPropertyChanged>(
  viewModel: T | Signal<T>,
  options?: SignalOptions,
): Signal<T> {
  const injector = injectorFor(viewModelSignal, options);
  const changes = controlOf(viewModel, injector).pipe(
    switchMap((each) => {
      if (isObservable(each?.propertyChanged)) return each.propertyChanged.pipe(startWith(undefined));
      throw new TypeError(
        'viewModelSignal: the object has no propertyChanged Observable; make it a ReactiveObject',
      );
    }),
  );
  const changed = follow<unknown>(changes, undefined, injector);
  return computed(() => (changed(), typeof viewModel === 'function' ? viewModel() : viewModel), {
    equal: () => false,
  });
}

/**
 * A command's state, and a function that runs it.
 * @example
 * const { execute, canExecute }: CommandSignals<void> = commandSignals(editor.save);
 */
export interface CommandSignals<P> {
  /** A call while it cannot run is dropped, and a failure goes to its `thrownExceptions`. */
  readonly execute: (parameter: P) => void;
  readonly canExecute: Signal<boolean>;
  readonly isExecuting: Signal<boolean>;
}

/**
 * A command for a template. A run goes on if the component is destroyed.
 *
 * Cost: O(1) a change.
 * @example
 * readonly save = commandSignals(this.editor.saveCommand);
 */
export function commandSignals<P, R>(
  command: ReactiveCommand<P, R>,
  options?: SignalOptions,
): CommandSignals<P> {
  if (!isObservable(command?.canExecute))
    throw new TypeError(`commandSignals: expected a ReactiveCommand, got ${String(command)}`);
  const injector = injectorFor(commandSignals, options);
  return {
    execute(parameter) {
      if (command.canExecuteNow) command.execute(parameter).subscribe({ error: () => {} });
    },
    canExecute: follow(command.canExecute, false, injector),
    isExecuting: follow(command.isExecuting, false, injector),
  };
}
