import {
  D2,
  MultiSet,
  filter,
  groupBy,
  groupByOperators,
  join as joinStreams,
  map,
  orderByWithFractionalIndex,
  output,
} from '@tanstack/db-ivm';
import type { Airport } from '../../src/data.js';
import { type Row, TOP, byDelayThenId, isLong } from '../../src/rows.js';
import { type Contender, type Joined, type View, byId, byKey, join } from '../../src/contenders/contender.js';

/** Applies a multiset of keyed values to a Map, retractions first. */
function into<K, V>(view: Map<K, V>): (message: MultiSet<[K, V]>) => void {
  return (message) => {
    const changes = message.getInner();
    for (const [[key], multiplicity] of changes) if (multiplicity < 0) view.delete(key);
    for (const [[key, value], multiplicity] of changes) if (multiplicity > 0) view.set(key, value);
  };
}

/** Its ordered output is a fractional index on each row; sorting by that is left to the untimed `read`. */
export const start: Contender = (workload, initial, airports) => {
  const graph = new D2();
  const flights = graph.newInput<[string, Row]>();
  let read: () => View;
  let sendOthers = (): void => {};
  if (workload === 'group') {
    const view = new Map<string, { origin: string; delay: number }>();
    const delay = groupByOperators.sum(([, row]: [string, Row]) => row.delay);
    flights.pipe(
      groupBy(([, row]) => ({ origin: row.origin }), { delay }),
      output(into(view)),
    );
    read = () => new Map(Array.from(view.values(), (sum) => [sum.origin, sum.delay]));
  } else if (workload === 'join') {
    const view = new Map<string, Joined>();
    const right = graph.newInput<[string, Airport]>();
    flights.pipe(
      // Its index tells [key, row] values apart by key. Bare rows go by a 32-bit hash, and a collision loses one.
      map((keyed): [string, [string, Row]] => [keyed[1].origin, keyed]),
      joinStreams(right, 'inner'),
      map(([, [keyed, airport]]): [string, Joined] => [keyed![0], join(keyed![1], airport!)]),
      output(into(view)),
    );
    sendOthers = () => right.sendData(new MultiSet(airports.map((airport) => [[airport.iata, airport], 1])));
    read = () => byId(view.values());
  } else {
    const view = new Map<string, [Row, string]>();
    const options = { comparator: byDelayThenId, limit: workload === 'top' ? TOP : undefined };
    flights.pipe(
      filter(([, row]) => isLong(row)),
      orderByWithFractionalIndex((row) => row, options),
      output(into(view)),
    );
    read = () => [...view.values()].sort(([, a], [, b]) => (a < b ? -1 : 1)).map(([row]) => row);
  }
  graph.finalize();
  const rows = byKey(initial);
  sendOthers();
  flights.sendData(new MultiSet(initial.map((row) => [[row.key, row], 1])));
  graph.run();
  return {
    edit(row) {
      flights.sendData(
        new MultiSet([
          [[row.key, rows.get(row.key)!], -1],
          [[row.key, row], 1],
        ]),
      );
      rows.set(row.key, row);
      graph.run();
    },
    read,
  };
};
