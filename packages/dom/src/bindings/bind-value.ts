import type { NotifiesPropertyChanged } from 'deltaset';
import { whenAnyValue } from 'deltaset/mvvm';
import {
  type Observable,
  Subject,
  type Subscription,
  asapScheduler,
  distinctUntilChanged,
  filter,
  first,
  fromEvent,
  merge,
  mergeMap,
  timer,
} from 'rxjs';
import { checkElement } from '../check-element.js';
import { type Field, readField, resetField, writeField } from './field-value.js';

/** For each view model, the names of properties that a field has tried to set. */
const attempts = new WeakMap<object, Subject<string>>();

/**
 * Binds a form field and a property both ways. The property keeps its type: a string, a number (NaN while the field
 * is empty), a BigInt, a boolean, or an array for a multiple select or a group of checkboxes. An option or a
 * radio whose value is empty gives null, unless the property holds strings. The field always
 * shows what is held, and its form's reset sets the property. Text that an input method is composing is left alone.
 *
 * Cost: O(fields of the view model) an input; O(options) for a select.
 * @example
 * bindValue(passwordInput, login, 'password');
 */
export function bindValue<K extends string>(
  field: HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement,
  viewModel: NotifiesPropertyChanged &
    Record<NoInfer<K>, string | number | bigint | boolean | readonly (string | number)[] | null | undefined>,
  name: K,
): Subscription {
  checkElement('bindValue(field, viewModel, name)', field);
  const names = name in Object(viewModel) ? [name] : String(name).split('.');
  const last = names.pop()!;
  type Holder = Record<string, unknown> | undefined;
  const holder = (): Holder => names.reduce<Holder>((parent, each) => parent?.[each] as Holder, viewModel);
  /** The last value that showed the property's type. */
  let like: unknown;
  let composing = false;
  const show = (): void => {
    const value = holder()?.[last];
    if (value !== null && value !== undefined && !(Array.isArray(value) && value.length === 0 && like))
      like = value;
    if (!composing) writeField(field, value, like);
  };
  const subscription = whenAnyValue(viewModel, name as never).subscribe(show);
  const tried = attempts.get(viewModel) ?? new Subject<string>();
  attempts.set(viewModel, tried);
  subscription.add(tried.subscribe((each) => each === name && show()));

  const isSilent = (): boolean =>
    composing || (field.type === 'radio' && !(field as HTMLInputElement).checked);
  const set = (value: unknown): void => {
    try {
      Object.assign(holder() ?? {}, { [last]: value });
    } finally {
      // The setter may have refused or corrected the value without a change to tell of. Other radios show it too.
      tried.next(name);
    }
  };
  const read = (): unknown => readField(field, like, holder()?.[last]);
  const events = ['input', 'change', 'compositionstart', 'compositionend'].map((type) =>
    fromEvent(field, type),
  );
  subscription.add(
    merge(...events).subscribe(({ type }) => {
      if (type.startsWith('composition')) composing = type === 'compositionstart';
      if (!isSilent()) set(read());
    }),
  );
  subscription.add(
    resetsOf(field).subscribe(() => {
      // The field's default is read anew, as other fields of the property may have been shown over it by now.
      resetField(field);
      if (isSilent()) show();
      else set(read());
    }),
  );
  if ('options' in field) {
    // A select forgets a value whose option is not there yet.
    const optionChanges = new MutationObserver(show);
    optionChanges.observe(field, { childList: true, subtree: true });
    subscription.add(() => optionChanges.disconnect());
  }
  return subscription;
}

/** Fires once the listeners of a reset have had their chance to prevent it. The field may join its form later. */
function resetsOf(field: Field): Observable<unknown> {
  const roots = new Set([field.ownerDocument, field.getRootNode()]);
  return merge(...Array.from(roots, (root) => fromEvent(root, 'reset', { capture: true }))).pipe(
    filter(({ target }) => target === field.form),
    distinctUntilChanged(),
    // After a script's reset() a microtask is late enough; after a click on the button, only a task is.
    mergeMap((event) =>
      merge(timer(0, asapScheduler), timer(0)).pipe(
        first(() => event.eventPhase === event.NONE),
        filter(() => !event.defaultPrevented),
      ),
    ),
  );
}
