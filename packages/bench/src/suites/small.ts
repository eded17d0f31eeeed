import { SourceCache, asObservableList, filter, sort } from 'deltaset';
import { loadRows } from '../data.js';
import { type Row, byDelayThenId, isLong, randomFrom, redelayed } from '../rows.js';
import { checkView, median, timeEach } from '../measure.js';

export const SMALL_SIZES = [3, 10, 30, 100, 300, 1000];

/** `filter` and `sort` over a few rows, in microseconds: building and subscribing, an edit, and a recompute. */
export function small(repeats: number): Record<string, number> {
  const [all, random] = [loadRows(1000), randomFrom(1)];
  const time = (call: (i: number) => void): number => median(timeEach(repeats, 400, call).times);
  const results: Record<string, number> = {};
  for (const size of SMALL_SIZES) {
    const rows = all.slice(0, size);
    const edits = Array.from({ length: repeats }, () => redelayed(rows, random(size), random));
    const build = (): [SourceCache<Row, number>, Iterable<Row>] => {
      const source = new SourceCache((row: Row) => row.id, rows);
      return [source, asObservableList(source.connect().pipe(filter(isLong), sort(byDelayThenId)))];
    };
    results[`${size}|create`] = time(build);
    const [source, view] = build();
    results[`${size}|edit`] = time((i) => source.addOrUpdate(edits[i]));
    checkView(`${size} rows`, [...view], source.items.filter(isLong).sort(byDelayThenId));
    results[`${size}|recompute`] = time((i) => {
      rows[edits[i].id] = edits[i];
      rows.filter(isLong).sort(byDelayThenId);
    });
  }
  return results;
}
