import { batch } from 'deltaset';
import { bindValue, renderList } from 'deltaset/dom';
import { inspect, mountInspector } from 'deltaset/inspect';
import { whenAnyValue } from 'deltaset/mvvm';
import { combineLatest } from 'rxjs';
import { runFeed } from '../feed/run-feed.js';
import { byId, element, formatCount, setText } from '../page/element.js';
import { fetchFlightsAndAirports } from '../page/fetch-data.js';
import { BoardModel } from './board-model.js';
import { showColumns } from './columns.js';
import { showFlights } from './flight-table.js';
import { Passing } from './passing.js';
import { restoreSettings, saveSettings } from './settings.js';
import { showTagChips } from './tag-chips.js';

const LONGEST_BAR_MINUTES = 16;

// An inspector sees only what is subscribed after it, so its switch loads the page anew.
const inspected = byId<HTMLInputElement>('inspected');
inspected.checked = location.search === '?inspect';
byId('inspector').hidden = !inspected.checked;
const inspector = inspected.checked ? inspect() : undefined;
if (inspector) mountInspector(byId('inspector'), inspector);

const model = new BoardModel(...(await fetchFlightsAndAirports()));
restoreSettings(model);
inspected.onchange = () => {
  saveSettings(model);
  location.search = inspected.checked ? 'inspect' : '';
};
const passing = new Passing(byId('passing'));

for (const name of ['search', 'match', 'grouped'] as const)
  bindValue(byId<HTMLInputElement>(name), model, name);
bindValue(byId<HTMLInputElement>('top-only'), model, 'topOnly');

showTagChips(byId('chips'), model, model.tagCounts);
showColumns(byId('columns'), model);

const onScreen = showFlights(byId('table'), model, (changeSet) => passing.noteRendered(changeSet));
combineLatest([model.shownCount, whenAnyValue(model, 'size')]).subscribe(([shown, size]) =>
  setText(
    byId('total'),
    shown > 0 ? `${formatCount(shown)} of ${formatCount(size)} flights` : 'No flight matches',
  ),
);

byId('select-all').onclick = () => model.selectMatching();
byId('select-none').onclick = () => model.selection.clear();
model.selected.subscribe(({ flights, minutes }) =>
  setText(
    byId('selected'),
    flights > 0
      ? `${formatCount(flights)} selected, ${formatCount(minutes)} min of delay in all`
      : 'Click a flight to select it; with Shift, a range',
  ),
);

renderList(byId('airports'), model.worstAirports.pipe(batch(200)), {
  create: ({ airport }) =>
    element(
      'li',
      { title: airport.name },
      element('span', {}, `${airport.iata} ${airport.city}`),
      element('div', { className: 'bar' }),
      element('span'),
    ),
  update(item, { meanDelay }) {
    (item.children[1] as HTMLElement).style.transform =
      `scaleX(${Math.max(0, Math.min(1, meanDelay / LONGEST_BAR_MINUTES))})`;
    setText(item.children[2], `${meanDelay.toFixed(1)} min`);
  },
});

inspector?.label(model.flights, 'flights');
inspector?.label(model.airports, 'airports');

runFeed(model, (count) => passing.time(count, () => model.update(count, [...onScreen])));
