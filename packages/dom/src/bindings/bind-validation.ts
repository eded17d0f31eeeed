import type { NotifiesPropertyChanged } from 'deltaset';
import { type Path, validationOf } from 'deltaset/mvvm';
import { type Subscription, combineLatest, filter, fromEvent, map, merge, of, startWith, take } from 'rxjs';
import { checkElement } from '../check-element.js';

/**
 * Shows a property's validation messages as a node's text.
 *
 * Cost: one DOM write a change of the messages.
 * @param field The property's form field. It gets `aria-invalid`, and no message shows before it is first left, or Enter is pressed in it.
 * @example
 * bindValidation(passwordHint, login, 'password', passwordInput);
 */
export function bindValidation<T extends NotifiesPropertyChanged, P extends string>(
  node: Node,
  viewModel: T,
  path: P & Path<T, P>,
  field?: Element,
): Subscription {
  checkElement('bindValidation(node, viewModel, path)', node);
  const visited = field
    ? merge(
        fromEvent(field, 'blur'),
        fromEvent<KeyboardEvent>(field, 'keydown').pipe(filter(({ key }) => key === 'Enter')),
      ).pipe(
        take(1),
        map(() => true),
        startWith(false),
      )
    : of(true);
  return combineLatest([validationOf(viewModel).messages<P>(path), visited]).subscribe(
    ([messages, shows]) => {
      node.textContent = shows ? messages.join(' ') : '';
      field?.setAttribute('aria-invalid', String(shows && messages.length > 0));
    },
  );
}
