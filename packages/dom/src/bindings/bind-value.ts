import type { NotifiesPropertyChanged } from 'deltaset';
import { whenAnyValue } from 'deltaset/mvvm';
import { type Subscription, fromEvent, merge } from 'rxjs';
import { checkElement } from '../check-element.js';

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/**
 * Binds a form field and a property both ways. A checkbox holds a boolean; a number or range input a number,
 * NaN while it is empty; a multiple select an array of strings; any other field a string, or a number if the
 * property holds one. Text that an input method is composing is neither read nor overwritten.
 *
 * Cost: O(1) an input; O(options) for a select.
 * @example
 * bindValue(passwordInput, login, 'password');
 */
export function bindValue<K extends string>(
  field: HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement,
  viewModel: NotifiesPropertyChanged &
    Record<NoInfer<K>, string | number | boolean | readonly string[] | null | undefined>,
  name: K,
): Subscription {
  checkElement('bindValue(field, viewModel, name)', field);
  const properties: Record<string, unknown> = viewModel;
  let composing = false;
  const show = (): void => {
    if (!composing) write(field, properties[name]);
  };
  const subscription = whenAnyValue(viewModel, name as never).subscribe(show);
  const events = ['input', 'change', 'compositionstart', 'compositionend'].map((type) =>
    fromEvent(field, type),
  );
  subscription.add(
    merge(...events).subscribe(({ type }) => {
      if (type.startsWith('composition')) composing = type === 'compositionstart';
      if (composing || (field.type === 'radio' && !(field as HTMLInputElement).checked)) return;
      properties[name] = read(field, properties[name]);
      // The setter may have refused or corrected the value without a change to tell of.
      show();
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

function read(field: Field, current: unknown): unknown {
  if (field.type === 'checkbox') return (field as HTMLInputElement).checked;
  if ('options' in field && field.multiple) return Array.from(field.selectedOptions, ({ value }) => value);
  if (field.type !== 'number' && field.type !== 'range' && typeof current !== 'number') return field.value;
  return field.value.trim() === '' ? NaN : Number(field.value);
}

function write(field: Field, value: unknown): void {
  if (field.type === 'checkbox' || field.type === 'radio') {
    (field as HTMLInputElement).checked =
      field.type === 'radio' ? field.value === String(value) : Boolean(value);
  } else if ('options' in field && field.multiple) {
    for (const option of field.options)
      option.selected = Array.isArray(value) && value.includes(option.value);
  } else if (!Object.is(read(field, value), value)) {
    // Text that means the value already is left alone: "1.0" stays while it is typed, and so does the caret.
    field.value = Number.isNaN(value) ? '' : String(value ?? '');
  }
}
