import type { GroupRow } from 'deltaset';
import type { Flight } from '../data/flight.js';
import type { Means } from './board-model.js';
import { element, formatCount, setText } from '../page/element.js';

export const ROW_HEIGHT = 32;

export function createFlightRow(flight: Flight, cityOf: (iata: string) => string): HTMLElement {
  const cell = (...content: (Node | string)[]): HTMLElement =>
    element('span', { role: 'gridcell' }, ...content);
  const airport = (iata: string): HTMLElement => cell(element('b', {}, iata), element('i', {}, cityOf(iata)));
  const { date, origin, destination, distance } = flight;
  return element(
    'div',
    { className: 'flight' },
    cell(date.slice(5)),
    airport(origin),
    airport(destination),
    cell(formatCount(distance)),
    cell(),
  );
}

/** Only a flight's delay ever changes. */
export function showDelay(row: HTMLElement, { delay }: Flight): void {
  const cell = row.lastElementChild as HTMLElement;
  if (!setText(cell, `${delay > 0 ? '+' : ''}${delay} min`)) return;
  cell.dataset.status = delay >= 60 ? 'very-late' : delay >= 15 ? 'late' : delay < 0 ? 'early' : 'on-time';
  if (row.isConnected && matchMedia('(prefers-reduced-motion: no-preference)').matches) {
    row.animate([{ backgroundColor: '#3fd6c633', offset: 0 }], 600);
  }
}

export function createAirportRow(name: string): HTMLElement {
  const cell = (...content: Node[]): HTMLElement => element('span', { role: 'gridcell' }, ...content);
  const [miles, delay] = ['distance', 'delay'].map((what) =>
    Object.assign(cell(), { title: `The mean ${what}` }),
  );
  return element(
    'div',
    { className: 'airport' },
    cell(element('b', {}, name), element('small')),
    miles,
    delay,
  );
}

/** Each mean stands in its own column. */
export function showSubtotals(row: HTMLElement, { count, totals, isOpen }: GroupRow<Means>): void {
  const minutes = Math.round(totals.meanDelay ?? 0);
  row.classList.toggle('open', isOpen);
  setText(row.querySelector('small')!, `${formatCount(count)} ${count === 1 ? 'flight' : 'flights'}`);
  setText(row.children[1], formatCount(Math.round(totals.meanDistance ?? 0)));
  setText(row.children[2], `${minutes > 0 ? '+' : ''}${minutes + 0} min`);
}
