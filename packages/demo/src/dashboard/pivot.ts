import { whenAnyValue } from 'deltaset/mvvm';
import { element, formatCount, setText } from '../page/element.js';
import { WEEKDAYS } from './dashboard-index.js';
import { type DashboardModel, HOURS_PER_PIVOT_ROW } from './dashboard-model.js';
import { eachFrame } from './each-frame.js';

/** The mean delay at which a cell has its full colour. */
const HOTTEST_MINUTES = 30;

/** Fills a table with the mean delay for each time of day and weekday. A click picks a cell. */
export function showPivot(table: HTMLTableElement, model: DashboardModel): void {
  const cells = new Map<string, HTMLButtonElement>();
  const days = WEEKDAYS.map((day) => element('th', { scope: 'col' }, day));
  table.append(element('tr', {}, element('td'), ...days));
  for (let gte = 0; gte < 24; gte += HOURS_PER_PIVOT_ROW) {
    const hourAxis = { gte, lt: gte + HOURS_PER_PIVOT_ROW };
    const row = table.appendChild(
      element('tr', {}, element('th', { scope: 'row' }, `${gte}–${hourAxis.lt} h`)),
    );
    for (const weekday of WEEKDAYS.keys()) {
      const cell = { weekday, hourAxis };
      const button = element('button');
      button.onclick = () => model.pick('cell', model.picks.cell === cell ? undefined : cell);
      whenAnyValue(model, 'picks').subscribe((picks) => (button.ariaPressed = String(picks.cell === cell)));
      cells.set(String([gte, weekday]), button);
      row.append(element('td', {}, button));
    }
  }

  model.pivot.pipe(eachFrame()).subscribe((groups) => {
    const byPath = new Map(groups.map((group) => [String(group.path), group]));
    for (const [path, button] of cells) {
      const group = byPath.get(path);
      const minutes = group?.totals.meanDelay;
      setText(button, minutes === undefined ? '–' : `${Math.round(minutes)}`);
      button.title = `${formatCount(group?.count ?? 0)} flights`;
      const heat = Math.max(0, Math.min((minutes ?? 0) / HOTTEST_MINUTES, 1));
      button.style.setProperty('--heat', `${Math.round(heat * 60)}%`);
    }
  });
}
