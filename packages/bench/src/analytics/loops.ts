// The best plain code over the objects.
import {
  type DashboardFigures,
  type FareRow,
  type Filters,
  type Header,
  STEPS,
  type TableQuery,
  type TableRows,
  inSight,
} from './workload.js';

/** The bin of 0 stands in the middle of a histogram's array. */
const MIDDLE = 256;

/** One pass for the whole dashboard. */
export function dashboardLoop(rows: readonly FareRow[], filters: Filters): DashboardFigures {
  const [delays, distances, times] = [0, 1, 2].map(() => new Int32Array(2 * MIDDLE));
  const airports = new Map<string, { count: number; sum: number }>();
  const { search } = filters;
  const [[earliest, latest], [nearest, farthest], [morning, evening]] = [
    filters.delay,
    filters.distance,
    filters.time,
  ];
  let [count, sum, longestDelay] = [0, 0, -Infinity];
  for (let i = 0; i < rows.length; i++) {
    const { delay, distance, time, origin, fare } = rows[i];
    if (search !== '' && !origin.includes(search)) continue;
    const hasDelay = delay >= earliest && delay < latest;
    const hasDistance = distance >= nearest && distance < farthest;
    const hasTime = time >= morning && time < evening;
    if (hasDistance && hasTime) delays[MIDDLE + Math.floor(delay / STEPS.delay)]++;
    if (hasDelay && hasTime) distances[MIDDLE + Math.floor(distance / STEPS.distance)]++;
    if (!hasDelay || !hasDistance) continue;
    times[MIDDLE + Math.floor(time / STEPS.time)]++;
    if (!hasTime) continue;
    let airport = airports.get(origin);
    if (!airport) airports.set(origin, (airport = { count: 0, sum: 0 }));
    airport.count++;
    airport.sum += fare;
    count++;
    sum += fare;
    if (delay > longestDelay) longestDelay = delay;
  }
  const bins = (counts: Int32Array, step: number): [number, number][] =>
    Array.from(counts, (each, i): [number, number] => [(i - MIDDLE) * step, each]).filter(
      ([, each]) => each > 0,
    );
  return {
    histograms: {
      delay: bins(delays, STEPS.delay),
      distance: bins(distances, STEPS.distance),
      time: bins(times, STEPS.time),
    },
    airports: Array.from(airports, ([origin, each]) => [origin, each.count, each.sum, each.sum / each.count]),
    footer: [count, sum, count > 0 ? longestDelay : undefined],
  };
}

/** One pass for the headers, one for the rows of the groups in sight, and a sort of those. */
export function tableLoop(rows: readonly FareRow[], { search, by, column, offset }: TableQuery): TableRows {
  const headers = new Map<Header[0], Header>();
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (search !== '' && !row.origin.includes(search)) continue;
    const key = by === 'origin' ? row.origin : row.hour;
    let header = headers.get(key);
    if (!header) headers.set(key, (header = [key, 0, 0]));
    header[1]++;
    header[2] += row.fare;
  }
  const shown = inSight([...headers.values()], offset);
  const members = new Map(
    shown.flatMap((each) => (Array.isArray(each) ? [] : [[each.key, [] as FareRow[]] as const])),
  );
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (search === '' || row.origin.includes(search))
      members.get(by === 'origin' ? row.origin : row.hour)?.push(row);
  }
  const compare = (a: FareRow, b: FareRow): number =>
    (column === 'delay' ? b.delay - a.delay : b.distance - a.distance) || (a.key < b.key ? -1 : 1);
  return shown.flatMap((each): TableRows => {
    if (Array.isArray(each)) return [each];
    const sorted = members.get(each.key)!.sort(compare);
    return sorted.slice(each.first, each.last).map(({ key }) => key);
  });
}
