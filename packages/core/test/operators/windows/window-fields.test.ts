import * as d from 'deltaset';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collect } from '../../support/collect.js';

const rows = () =>
  new d.SourceCache(
    (row) => row.id,
    Array.from({ length: 50 }, (_, id) => ({ id, rank: id })),
  );
const request = { offset: 20, size: 5, anchor: 21 };
const windows = {
  scrollWindow: (cache) =>
    cache.connect().pipe(
      d.scrollWindow(
        request,
        d.ascending((row) => row.rank),
      ),
    ),
  'an index': (cache) =>
    d.createIndex(cache, { rank: (row) => row.rank }).window({ orderBy: [{ rank: 'asc' }], ...request }),
};
const writes = () => d.createWrites({ keyOf: (row) => row.id, save: () => new Promise(() => {}) });
const oneForOne = {
  transform: () => d.transform((row) => ({ ...row })),
  transformOn: () => d.transformOn((row) => rx.of(row)),
  withWrites: () => d.withWrites(writes()),
  autoRefreshOn: () => d.autoRefreshOn(() => rx.NEVER),
  disposeMany: () => d.disposeMany(),
  subscribeMany: () => d.subscribeMany(() => rx.NEVER.subscribe()),
  onItemAdded: () => d.onItemAdded(() => {}),
  batchIf: () => d.batchIf(rx.of(false)),
  shareChanges: () => d.shareChanges(),
  keepOpen: () => d.keepOpen(),
  switchChanges: () => (stream) => rx.of(stream).pipe(d.switchChanges()),
  resync: () => d.resync(),
};

describe.each(Object.keys(windows))('the fields of a window from %s', (name) => {
  it.each(Object.keys(oneForOne))('survive %s', (operator) => {
    const cache = rows();
    const { values, error } = collect(windows[name](cache).pipe(oneForOne[operator]()));
    cache.addOrUpdate({ id: 50, rank: -1 });
    const { window, shift, finder } = values.at(-1);
    expect([error, window, shift]).toEqual([undefined, { offset: 21, size: 5, total: 51 }, 1]);
    expect(finder.findIndex((row) => row.id === 40)).toBe(41);
    expect(finder.mark(1)).toMatchObject({ index: 22, shownAt: 1, isPresent: true });
  });

  it('are netted while changes are held back', () => {
    const [cache, paused] = [rows(), new rx.BehaviorSubject(false)];
    const { values } = collect(windows[name](cache).pipe(d.batchIf(paused)));
    paused.next(true);
    for (let id = 50; id < 53; id++) cache.addOrUpdate({ id, rank: -id });
    paused.next(false);
    expect(values.slice(1)).toMatchObject([{ window: { offset: 23, total: 53 }, shift: 3 }]);
  });

  it('count places among the rows that a pending removal leaves', () => {
    const [cache, pending] = [rows(), writes()];
    const { values } = collect(windows[name](cache).pipe(d.withWrites(pending)));
    void pending.remove(cache.get(20));
    expect(values.at(-1).finder.mark(0)).toMatchObject({ item: { id: 21 }, shownAt: 0 });
  });

  it('leave a changeset that can be cloned and written as JSON', () => {
    const [changeSet] = collect(windows[name](rows()).pipe(oneForOne.transform())).values;
    expect(structuredClone(changeSet).window).toEqual(changeSet.window);
    expect(JSON.parse(JSON.stringify(changeSet))).not.toHaveProperty('finder');
  });
});
