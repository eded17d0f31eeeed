import { bindValue, renderVirtualList } from 'deltaset/dom';
import { showColumns } from '../board/columns.js';
import { ROW_HEIGHT, createFlightRow, showDelay } from '../board/flight-row.js';
import { runFeed } from '../feed/run-feed.js';
import { byId, formatCount, setText } from '../page/element.js';
import { fetchFlightsAndAirports } from '../page/fetch-data.js';
import { AXES, type AxisName } from './dashboard-index.js';
import { DashboardModel, type Summary } from './dashboard-model.js';
import { eachFrame } from './each-frame.js';
import { showHistogram } from './histogram.js';
import { showPivot } from './pivot.js';
import { showTopTen } from './top-ten.js';

const [records, airports] = await fetchFlightsAndAirports();
const model = new DashboardModel(records, airports);
const cities = new Map(airports.map(({ iata, city }) => [iata, city]));
const cityOf = (iata: string): string => cities.get(iata) ?? '';

for (const axis of Object.keys(AXES) as AxisName[]) showHistogram(byId('histograms'), model, axis);
showPivot(byId('pivot'), model);
showTopTen(byId('top-ten'), model, cityOf);
model.summary.pipe(eachFrame()).subscribe((summary) => setText(byId('summary'), describe(summary)));

showColumns(byId('columns'), model);
renderVirtualList(byId('table'), model.index, {
  query: model.rowsQuery,
  rowHeight: ROW_HEIGHT,
  create: (flight) => createFlightRow(flight, cityOf),
  update: showDelay,
});

bindValue(byId<HTMLInputElement>('search'), model, 'search');
byId('reset').onclick = () => Object.assign(model, { search: '', picks: {} });
runFeed(model, (count) => model.update(count, []));

function describe({ count, totals: { miles, meanDelay } }: Summary): string {
  if (meanDelay === undefined) return 'No flight matches';
  return `${formatCount(count)} flights · ${formatCount(miles)} miles · mean delay ${meanDelay.toFixed(1)} min`;
}
