import type { Flight } from '../data/flight.js';
import { BUSY, type Board, HUB, LATE } from './board.js';

function flightLine({ date, origin, destination, delay, distance }: Flight): string {
  return `  ${date}  ${origin} -> ${destination}  ${String(delay).padStart(4)} min  ${String(distance).padStart(4)} mi`;
}

export function render(board: Board, replayed: number, total: number): string[] {
  return [
    `deltaset: ${replayed} of ${total} flights replayed, the latest ${board.flights.count} on the board`,
    `Most delayed (switchChanges: ${board.showMore.value ? 'more' : 'few'})`,
    ...board.mostDelayed.items.map(flightLine),
    `Watch list: (from ${HUB} or to ${HUB}) and ${LATE}+ minutes late`,
    ...board.watchList.items.map(flightLine),
    `Mean delay by airport, of those with ${BUSY}+ departures`,
    ...board.worstAirports.items.map(
      ({ airport, meanDelay }) =>
        `  ${airport.iata}  ${meanDelay.toFixed(1).padStart(5)} min  ${airport.name}, ${airport.city}`,
    ),
  ];
}
