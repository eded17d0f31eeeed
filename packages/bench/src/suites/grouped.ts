import { type GroupId, SourceCache, asObservableList, groupedRows, sort, sum, virtualize } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import { start as startSums } from '../contenders/deltaset.js';
import { loadRows } from '../data.js';
import { Samples, checkView, heapBytes, median, milliseconds, sweepYoung, timeEach } from '../measure.js';
import { type Row, byDelayThenId, fresh, randomFrom, redelayed } from '../rows.js';
import { LEVELS, lineOf, plainLines } from '../tables/grouped.js';
import { WINDOW } from '../tables/table.js';

type Opens = (group: GroupId) => boolean;

function open(
  rows: Row[],
  isOpen: BehaviorSubject<Opens>,
): { source: SourceCache<Row, string>; read(): string[]; scrollTo(offset: number): void } {
  const request = new BehaviorSubject({ offset: 0, size: WINDOW });
  const source = new SourceCache((row: Row) => row.key, rows);
  const view = asObservableList(
    source.connect().pipe(
      groupedRows({
        by: LEVELS,
        comparer: byDelayThenId,
        isOpen,
        totals: (s) => s.pipe(sum((row) => row.delay)),
      }),
      virtualize(request),
    ),
  );
  return {
    source,
    read: () => view.items.map(lineOf),
    scrollTo: (offset) => request.next({ offset, size: WINDOW }),
  };
}

/** Two levels of groups under a window: an edit in microseconds, and a fold and the load in milliseconds. */
export function grouped(size: number, rounds: number): Record<string, number> {
  const [rows, random, samples] = [loadRows(size), randomFrom(1), new Samples()];
  const none: Opens = () => false;
  for (let round = 0; round < rounds; round++) {
    const given = [fresh(rows), fresh(rows)];
    let table!: ReturnType<typeof open>;
    heapBytes();
    samples.note(
      'oneLevel',
      milliseconds(() => void startSums('group', given[0], [])),
    );
    heapBytes();
    samples.note(
      'load',
      milliseconds(() => (table = open(given[1], new BehaviorSubject(none)))),
    );
    checkView('closed groups', table.read(), plainLines(rows, none, WINDOW));
  }

  const isOpen = new BehaviorSubject(none);
  const table = open(rows, isOpen);
  const busiest = 'DFW';
  const one: Opens = ({ path }) => path[0] === busiest;
  // Only a group in sight is sorted, so the window starts at the header that is opened.
  const offset = new Set(rows.map(({ origin }) => origin).filter((origin) => origin < busiest)).size;
  table.scrollTo(offset);
  // The first rounds warm up, as a fold is too short to do that for itself.
  for (let round = -rounds; round < 2 * rounds; round++) {
    const members = rows.filter((row) => row.origin === busiest);
    sweepYoung();
    const sortGroup = milliseconds(() => members.sort(byDelayThenId));
    const unfold = milliseconds(() => isOpen.next(one));
    const shown = table.read();
    const fold = milliseconds(() => isOpen.next(none));
    if (round === 0) checkView('one open group', shown, plainLines(rows, one, offset + WINDOW).slice(offset));
    if (round >= 0)
      for (const [name, ms] of Object.entries({ sortGroup, unfold, fold })) samples.note(name, ms);
  }

  table.scrollTo(0);
  isOpen.next(() => true);
  const flat = new SourceCache((row: Row) => row.key, rows);
  const sorted = asObservableList(flat.connect().pipe(sort(byDelayThenId)));
  for (let round = 0; round < rounds; round++) {
    const edits = Array.from({ length: size / 10 }, () => redelayed(rows, random(size), random));
    for (const [name, source] of [
      ['sortedEdit', flat],
      ['edit', table.source],
    ] as const) {
      const given = fresh(edits);
      samples.note(name, median(timeEach(given.length, Infinity, (i) => source.addOrUpdate(given[i])).times));
    }
    for (const row of edits) rows[row.id] = row;
  }
  checkView('open groups', table.read(), plainLines(rows, isOpen.value, WINDOW));
  checkView('sorted', sorted.items, [...rows].sort(byDelayThenId));
  return samples.medians();
}
