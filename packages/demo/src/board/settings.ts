import type { BoardModel } from './board-model.js';

const NAMES = ['size', 'rate', 'paused', 'search', 'match', 'tags', 'topOnly', 'grouped', 'order'] as const;
const KEY = 'flight-board';

/** For the next load of the page, and no later one. */
export function saveSettings(model: BoardModel): void {
  const settings = Object.fromEntries(NAMES.map((name) => [name, model[name]]));
  sessionStorage.setItem(KEY, JSON.stringify({ ...settings, openAirports: [...model.openAirports] }));
}

export function restoreSettings(model: BoardModel): void {
  const settings = JSON.parse(sessionStorage.getItem(KEY) ?? '{}') as { openAirports?: string[] };
  sessionStorage.removeItem(KEY);
  Object.assign(model, settings, { openAirports: new Set(settings.openAirports) });
}
