import { isDeepStrictEqual } from 'node:util';
import type { Flight } from '../data/flight.js';
import { type Board, FEW, HUB, LATE, MORE, WATCHED } from './board.js';

/** The names of the views that differ from a plain recompute over `flights`. */
export function wrongViews(board: Board, flights: readonly Flight[]): string[] {
  const sorted = [...flights].sort((a, b) => b.delay - a.delay || a.id - b.id);
  const watched = sorted.filter((f) => (f.origin === HUB || f.destination === HUB) && f.delay >= LATE);
  const views = {
    'most delayed': [board.mostDelayed.items, sorted.slice(0, board.showMore.value ? MORE : FEW)],
    'watch list': [board.watchList.items, watched.slice(0, WATCHED)],
  };
  return Object.entries(views)
    .filter(([, [live, plain]]) => !isDeepStrictEqual(live, plain))
    .map(([name]) => name);
}
