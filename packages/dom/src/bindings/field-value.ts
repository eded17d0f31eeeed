export type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** What a field shows, as a value of the same type as `like`: one that the property has held, if any. */
export function readField(field: Field, like: unknown, current: unknown): unknown {
  const element = Array.isArray(like) ? like[0] : undefined;
  if (field.type === 'checkbox') {
    const { checked, value } = field as HTMLInputElement;
    if (!Array.isArray(like))
      return typeof like === 'number'
        ? Number(checked)
        : typeof like === 'string'
          ? String(checked)
          : checked;
    const others = (Array.isArray(current) ? current : []).filter((each) => String(each) !== value);
    return checked ? [...others, parseChoice(value, element)] : others;
  }
  if ('options' in field && field.multiple)
    return Array.from(field.selectedOptions, ({ value }) => parseChoice(value, element));
  if (field.value === '' && ('options' in field || field.type === 'radio'))
    return typeof like === 'string' ? '' : null;
  if (like instanceof Date)
    return (field as HTMLInputElement).valueAsDate ?? (field.value ? new Date(field.value) : null);
  return parse(field.value, like ?? (field.type === 'number' || field.type === 'range' ? 0 : ''), current);
}

export function writeField(field: Field, value: unknown, like: unknown): void {
  const isAmong = (text: string): boolean =>
    Array.isArray(value) && value.some((each) => String(each) === text);
  if (field.type === 'radio') {
    (field as HTMLInputElement).checked = field.value === String(value ?? '');
  } else if (field.type === 'checkbox') {
    (field as HTMLInputElement).checked = Array.isArray(value)
      ? isAmong(field.value)
      : Boolean(value) && value !== 'false';
  } else if ('options' in field && field.multiple) {
    for (const option of field.options) option.selected = isAmong(option.value);
  } else if (value instanceof Date) {
    if (Number(readField(field, like, value)) !== value.getTime()) writeDate(field, value);
  } else if (!Object.is(readField(field, like, value), value) || typeof value === 'boolean') {
    // Text that means the value already is left alone: "1.0" stays while it is typed, and so does the caret.
    field.value = Number.isNaN(value) ? '' : String(value ?? '');
  }
}

/** Does what a form's reset does to a field. */
export function resetField(field: Field): void {
  if ('options' in field) for (const option of field.options) option.selected = option.defaultSelected;
  else if (field.type === 'radio' || field.type === 'checkbox')
    (field as HTMLInputElement).checked = (field as HTMLInputElement).defaultChecked;
  else field.value = field.defaultValue;
}

/** One of several choices. The empty one stands for none, unless they are texts. */
function parseChoice(text: string, like: unknown): unknown {
  return text === '' && like !== undefined && typeof like !== 'string' ? null : parse(text, like);
}

/** @param otherwise What a text that is no such value leaves the property at. */
function parse(text: string, like: unknown, otherwise?: unknown): unknown {
  if (typeof like === 'number') return text.trim() === '' ? NaN : Number(text);
  if (typeof like === 'boolean') return text === 'true' || text === 'false' ? text === 'true' : otherwise;
  if (typeof like === 'bigint') return /^\s*(-?\d+)?\s*$/.test(text) ? BigInt(text) : otherwise;
  return text;
}

/** As the platform has it, a date or a time is in UTC, and a `datetime-local` in the user's zone. */
function writeDate(field: Field, date: Date): void {
  if (Number.isNaN(date.getTime())) field.value = '';
  else if (field.type === 'datetime-local')
    field.value = new Date(+date - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, -1);
  else if (['date', 'month', 'week', 'time'].includes(field.type))
    (field as HTMLInputElement).valueAsDate = date;
  else field.value = date.toISOString();
}
