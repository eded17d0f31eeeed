import type { ListChangeSet } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { whenAnyValue } from 'deltaset/mvvm';
import { Observable, type Subscription, fromEvent, switchMap } from 'rxjs';
import type { Flight } from '../data/flight.js';
import type { BoardModel } from './board-model.js';
import { ROW_HEIGHT, createAirportRow, createFlightRow, showDelay, showSubtotals } from './flight-row.js';

/** Shows the board's flights, flat or by airport. Gives the ids of those on screen, kept up to date. */
export function showFlights(
  viewport: HTMLElement,
  model: BoardModel,
  onRender: (changeSet: ListChangeSet<unknown>) => void,
): ReadonlySet<number> {
  const onScreen = new Set<number>();
  const cityOf = (iata: string): string => model.airports.get(iata)?.city ?? '';

  const createFlight = (flight: Flight, scope: Subscription): HTMLElement => {
    const row = createFlightRow(flight, cityOf);
    row.onclick = ({ shiftKey }) => model.pick(flight.id, shiftKey, onScreen);
    onScreen.add(flight.id);
    scope.add(() => onScreen.delete(flight.id));
    scope.add(
      model.selection.watch(flight.id).subscribe((it) => (row.ariaSelected = String(it !== undefined))),
    );
    return row;
  };
  const createAirport = (iata: string): HTMLElement =>
    Object.assign(createAirportRow(`${iata} ${cityOf(iata)}`), { onclick: () => model.fold(iata) });

  const flat = (): Subscription =>
    renderVirtualList(viewport, model.index, {
      query: model.flatQuery,
      rowHeight: ROW_HEIGHT,
      create: createFlight,
      update: showDelay,
      onRender,
    });
  const grouped = (): Subscription =>
    renderVirtualList(viewport, model.index, {
      query: model.airportsQuery,
      rowHeight: ROW_HEIGHT,
      stickyHeaders: true,
      create: (row, scope) =>
        row.type === 'item' ? createFlight(row.item, scope) : createAirport(row.key as string),
      update: (node, row) => (row.type === 'item' ? showDelay(node, row.item) : showSubtotals(node, row)),
      onToggle: (row) => row.type === 'group' && model.fold(row.key as string),
      onRender,
    });
  whenAnyValue(model, 'grouped')
    .pipe(switchMap((isGrouped) => new Observable(isGrouped ? grouped : flat)))
    .subscribe();

  fromEvent<KeyboardEvent>(viewport, 'keydown').subscribe((event) => {
    if (event.key !== ' ') return;
    event.preventDefault();
    viewport
      .querySelector('[data-active]')
      ?.dispatchEvent(new MouseEvent('click', { shiftKey: event.shiftKey }));
  });
  return onScreen;
}
