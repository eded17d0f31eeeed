import {
  SourceCache,
  asObservableCache,
  asObservableList,
  filter,
  group,
  innerJoin,
  sort,
  sum,
  top,
  transformOn,
} from 'deltaset';
import type { Airport } from '../data.js';
import { type Row, TOP, byDelayThenId, isLong } from '../rows.js';
import { type Contender, type Running, type View, byId, join } from './contender.js';

const keyedBy =
  (keyOf: (row: Row) => number | string): Contender =>
  (workload, rows, airports) => {
    const source = new SourceCache(keyOf, rows);
    const flights = source.connect();
    const running = (view: { dispose(): void }, read: () => View): Running => ({
      edit: (row) => source.addOrUpdate(row),
      read,
      dispose: () => [view, source].forEach((each) => each.dispose()),
    });
    if (workload === 'group') {
      const view = asObservableCache(
        flights.pipe(
          group((row) => row.origin),
          transformOn((origin) => origin.connect().pipe(sum((row) => row.delay))),
        ),
      );
      return running(view, () => new Map(view.keys().map((key) => [key, view.get(key)!])));
    }
    if (workload === 'join') {
      const right = new SourceCache((airport: Airport) => airport.iata, airports);
      const view = asObservableCache(flights.pipe(innerJoin(right.connect(), (row) => row.origin, join)));
      return running(view, () => byId(view));
    }
    const view = asObservableList(
      flights.pipe(filter(isLong), workload === 'top' ? top(TOP, byDelayThenId) : sort(byDelayThenId)),
    );
    return running(view, () => view.items);
  };

export const start = keyedBy((row) => row.key);
export const startWithIntegerKeys = keyedBy((row) => row.id);
