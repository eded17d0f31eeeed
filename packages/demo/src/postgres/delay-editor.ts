import type { Writes } from 'deltaset';
import type { Flight } from '../data/flight.js';
import { element, setText } from '../page/element.js';
import type { RowEditor } from '../remote/show-board.js';

/** A click on a delay opens a field for it. Enter saves it, and the row is dimmed until the database has it. */
export function delayEditor(writes: Writes<Flight, number>, notice: HTMLElement): RowEditor {
  const flights = new WeakMap<HTMLElement, Flight>();
  writes.refused.connect().subscribe(() => {
    const error = writes.refused.items.at(-1)?.error as Error | undefined;
    setText(notice, error ? `Not saved: ${error.message.replace("remote.call('save'): ", '')}` : '');
  });

  function open(row: HTMLElement): void {
    const flight = flights.get(row)!;
    if (row.querySelector('input')) return;
    const input = element('input', {
      type: 'number',
      required: true,
      value: `${flight.delay}`,
      ariaLabel: 'Delay in minutes',
    });
    const form = element('form', { className: 'delay-editor' }, input);
    const close = (): void => {
      input.onblur = null;
      form.remove();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      close();
      for (const key of writes.refused.keys()) writes.dismiss(key);
      void writes.update(flights.get(row)!, (draft) => void (draft.delay = input.valueAsNumber));
    };
    input.onblur = close;
    input.onkeydown = ({ key }) => void (key === 'Escape' && close());
    row.lastElementChild!.before(form);
    input.select();
  }

  return {
    writes,
    show(row, flight) {
      flights.set(row, flight);
      row.ariaBusy = String(writes.pending.has(flight.id));
      (row.lastElementChild as HTMLElement).onclick ??= () => open(row);
    },
  };
}
