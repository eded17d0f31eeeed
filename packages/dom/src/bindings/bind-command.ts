import { type ReactiveCommand, invokeCommand } from 'deltaset/mvvm';
import { type Observable, type Subscription, fromEvent, map } from 'rxjs';
import { checkElement } from '../check-element.js';

/**
 * Runs a command on a click, and disables the button while the command cannot run. The click has no default
 * action, so a form's submit button runs the command on Enter too. Unsubscribing aborts a run that it started.
 *
 * Cost: O(1) a click.
 * @param parameter Gives the command's parameter at each click.
 * @example
 * bindCommand(saveButton, editor.save);
 */
export function bindCommand<P, R>(
  button: HTMLElement & { disabled: boolean },
  command: ReactiveCommand<P, R>,
  ...[parameter]: [P] extends [void] ? [] : [parameter: () => P]
): Subscription {
  checkElement('bindCommand(button, command)', button);
  const subscription = command.canExecute.subscribe((can) => (button.disabled = !can));
  const parameters = fromEvent(button, 'click').pipe(
    map((event) => {
      event.preventDefault();
      return parameter?.();
    }),
  );
  subscription.add((parameters as Observable<never>).pipe(invokeCommand(command)).subscribe());
  return subscription;
}
