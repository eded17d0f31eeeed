import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import { describe, expect, it } from 'vitest';

const rows = (from, length, more = {}) =>
  Array.from({ length }, (_, i) => ({ id: from + i, rank: from + i, ...more }));
const byRank = (a, b) => a.rank - b.rank;
const request = { offset: 500, size: 20, anchor: 504 };
const WINDOWS = {
  sorted: (cache) => cache.connect().pipe(d.scrollWindow(request, byRank)),
  indexed: (cache) =>
    d.createIndex(cache, { rank: (x) => x.rank }).window({ ...request, orderBy: [{ rank: 'asc' }] }),
  grouped: (cache) =>
    cache.connect().pipe(d.groupedRows({ by: [() => 'all'], comparer: byRank }), d.scrollWindow(request)),
  tree: (cache) =>
    cache.connect().pipe(d.treeRows({ parentKeyOf: () => null, comparer: byRank }), d.scrollWindow(request)),
};

describe.each(Object.keys(WINDOWS))('the shift of a %s window', (name) => {
  const shiftAfter = (edit) => {
    const cache = new d.SourceCache((x) => x.id, rows(0, 1000));
    const { changeSets } = record(WINDOWS[name](cache));
    edit(cache);
    return changeSets.at(-1).shift;
  };

  it('counts 200 rows that one edit adds above', () => {
    expect(shiftAfter((cache) => cache.addOrUpdateMany(rows(-200, 200)))).toBe(200);
  });

  it('counts ten new rows of an edit that updates every row, also in what it is sorted by', () => {
    expect(shiftAfter((cache) => cache.editDiff(rows(-10, 1010, { isEdited: true })))).toBe(10);
    expect(
      shiftAfter((cache) => cache.editDiff(rows(-10, 1010).map((x) => ({ ...x, rank: x.rank + 0.5 })))),
    ).toBe(10);
  });

  it('does not follow rows that all move away together', () => {
    const away = rows(495, 30).map((x) => ({ ...x, rank: x.rank + 5000 }));
    expect(shiftAfter((cache) => cache.addOrUpdateMany([...away, ...rows(9000, 1)]))).toBe(0);
  });
});
