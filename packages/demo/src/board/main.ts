import { batch } from 'deltaset';
import { bindText, bindValue, renderList } from 'deltaset/dom';
import { inspect, mountInspector } from 'deltaset/inspect';
import { animationFrames, pairwise } from 'rxjs';
import { CREDIT } from '../data/flight.js';
import { byId, element, formatCount, setText } from '../page/element.js';
import { fetchAirports, fetchFlights } from '../page/fetch-data.js';
import { BoardModel } from './board-model.js';
import { showColumns } from './columns.js';
import { showFlights } from './flight-table.js';
import { Passing } from './passing.js';
import { restoreSettings, saveSettings } from './settings.js';
import { showTagChips } from './tag-chips.js';

const LONGEST_BAR_MINUTES = 16;
/** After a stall, such as a hidden tab, the feed does not try to catch up. */
const LONGEST_FRAME_MS = 100;

// An inspector sees only what is subscribed after it, so its switch loads the page anew.
const inspected = byId<HTMLInputElement>('inspected');
inspected.checked = location.search === '?inspect';
byId('inspector').hidden = !inspected.checked;
if (inspected.checked) mountInspector(byId('inspector'), inspect());

const model = new BoardModel(...(await Promise.all([fetchFlights(), fetchAirports()])));
restoreSettings(model);
inspected.onchange = () => {
  saveSettings(model);
  location.search = inspected.checked ? 'inspect' : '';
};
const passing = new Passing(byId('passing'));

for (const name of ['size', 'rate', 'paused', 'search', 'match', 'grouped'] as const)
  bindValue(byId<HTMLInputElement>(name), model, name);
bindValue(byId<HTMLInputElement>('top-only'), model, 'topOnly');
bindText(byId('rate-text'), model, 'rate', (rate) => `${formatCount(rate)} updates/s`);
bindText(byId('repeats'), model, 'size', (size) => {
  const real = model.records.length;
  return size > real
    ? `The ${formatCount(real)} real flights are repeated ${size / real} times.`
    : 'These are real flights.';
});
byId('credit').textContent = CREDIT;

showTagChips(byId('chips'), model, model.tagCounts);
showColumns(byId('columns'), model);

const onScreen = showFlights(byId('table'), model, {
  onRender: (changeSet) => passing.noteRendered(changeSet),
  onCount: (shown) =>
    setText(
      byId('total'),
      shown > 0 ? `${formatCount(shown)} of ${formatCount(model.size)} flights` : 'No flight matches',
    ),
});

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

let owed = 0;
animationFrames()
  .pipe(pairwise())
  .subscribe(([before, now]) => {
    if (model.paused) return;
    owed += (model.rate * Math.min(now.elapsed - before.elapsed, LONGEST_FRAME_MS)) / 1000;
    const due = Math.floor(owed);
    owed -= due;
    if (due > 0) passing.time(due, () => model.update(due, [...onScreen]));
  });
