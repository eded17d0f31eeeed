import type { BoardModel } from './board-model.js';

const NAMES = [
  'size',
  'rate',
  'paused',
  'search',
  'match',
  'tags',
  'topOnly',
  'grouped',
  'openAirports',
  'order',
] as const;
const KEY = 'flight-board';

/** For the next load of the page, and no later one. */
export function saveSettings(model: BoardModel): void {
  const settings = Object.fromEntries(NAMES.map((name) => [name, model[name]]));
  sessionStorage.setItem(KEY, JSON.stringify(settings));
}

export function restoreSettings(model: BoardModel): void {
  const settings = JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as Partial<BoardModel>;
  sessionStorage.removeItem(KEY);
  Object.assign(model, settings);
}
