import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { bytesHeldBy } from '../../support/collect.js';
import { RUNS, pick, randomFrom, seeded } from '../../support/seeded.js';

const byV = (a, b) => a.v - b.v;
const cacheOf = (count, valueAt) =>
  new d.SourceCache(
    (x) => x.id,
    Array.from({ length: count }, (_, id) => ({ id, v: valueAt(id) })),
  );
const shapes = {
  sorted: (i) => i,
  reversed: (i) => -i,
  tied: () => 0,
  shuffled: (i) => (i * 7919) % 100_003,
};

describe('a window on more rows than it keeps', () => {
  it.each(['cache', 'list', 'list in its own order'])('matches filter, sort and slice on a %s', (kind) => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const spread = [3, 50, 1e6][seed % 3];
      let ids = 0;
      const item = (id = ids++) => ({ id, v: random(spread) });
      const items = Array.from({ length: random(3000) }, () => item());
      const source = kind === 'cache' ? new d.SourceCache((x) => x.id, items) : new d.SourceList(items);
      const [test, order] = [new BehaviorSubject(() => true), new BehaviorSubject(byV)];
      const request = new BehaviorSubject({ offset: 0, size: 20 });
      const comparers = kind === 'list in its own order' ? undefined : order;
      const window = record(source.connect().pipe(d.filter(test), d.virtualize(request, comparers)));
      const passing = record(source.connect().pipe(d.filter(test)));
      const edit = () => {
        const chosen = (random(2) && window.items[random(20)]) || source.items[random(source.count)];
        const [choice, index] = [chosen ? random(5) : 0, source.items.indexOf(chosen)];
        if (choice === 1) chosen.v = random(spread);
        if (kind === 'cache') {
          if (choice === 1) source.refresh(chosen.id);
          else if (choice === 2) source.remove(chosen.id);
          else source.addOrUpdate(item(choice ? chosen.id : undefined));
        } else if (index < 0 || choice === 0) source.insert(random(source.count + 1), item());
        else if (choice === 1) source.refreshAt(index);
        else if (choice === 2) source.removeAt(index);
        else if (choice === 3) source.move(index, random(source.count));
        else source.replaceAt(index, item());
      };
      for (let step = 0; step < 120; step++) {
        const { offset } = request.value;
        d.transaction(() => {
          for (let edits = [0, 1, 1, 1, 6, 40][random(6)]; edits > 0; edits--) edit();
          const [choice, n] = [random(30), random(100)];
          if (choice === 0) test.next((x) => x.id % 100 >= n);
          else if (choice === 1) order.next(n % 2 ? byV : (a, b) => byV(b, a));
          else if (choice < 4) request.next({ offset: random(source.count + 50), size: random(60) });
          else if (choice < 12) request.next({ offset: Math.max(0, offset + n - 45), size: 20 });
        });
        const all = comparers ? passing.items.sort(order.value) : passing.items;
        const expected = all.slice(request.value.offset, request.value.offset + request.value.size);
        expect([window.error, window.items, window.changeSets.at(-1).window.total]).toEqual([
          undefined,
          expected,
          all.length,
        ]);
      }
    });
    fc.assert(property, seeded(25));
  });

  describe.each(Object.keys(shapes))('over %s input', (shape) => {
    const COUNT = 60_000;
    const open = () => {
      const calls = { count: 0 };
      const [cache, request] = [cacheOf(COUNT, shapes[shape]), new BehaviorSubject({ offset: 0, size: 40 })];
      const view = d.asObservableList(
        cache.connect().pipe(d.virtualize(request, (a, b) => (calls.count++, byV(a, b)))),
      );
      return { calls, cache, request, view, sorted: [...cache].sort(byV) };
    };

    it('loads, and jumps to the middle, without sorting', () => {
      const { calls, request, view, sorted } = open();
      expect(calls.count).toBeLessThan(1.5 * COUNT);
      request.next({ offset: COUNT / 2, size: 40 });
      expect(calls.count).toBeLessThan(7 * COUNT);
      expect(view.items).toEqual(sorted.slice(COUNT / 2, COUNT / 2 + 40));
    });

    it('loses its top row 50,000 times in O(log n) comparisons each', () => {
      const { calls, cache, view, sorted } = open();
      for (let i = 0; i < 50_000; i++) cache.remove(view.at(0).id);
      expect(view.items).toEqual(sorted.slice(50_000, 50_040));
      expect(calls.count).toBeLessThan(50_000 * 4 * 16);
    });

    it('scrolls from end to end in O(log n) comparisons a row', () => {
      const { calls, request, view, sorted } = open();
      for (let offset = 0; offset <= COUNT - 40; offset += 20) request.next({ offset, size: 40 });
      expect(view.items).toEqual(sorted.slice(-40));
      expect(calls.count).toBeLessThan(COUNT * 5 * 16);
    });
  });
});

describe('memory', () => {
  const views = (cache) => [
    d.asObservableList(
      cache.connect().pipe(
        d.filter((x) => x.v >= 0),
        d.transform((x) => x),
        d.top(10, byV),
      ),
    ),
    cache
      .connect()
      .pipe(d.sum((x) => x.v))
      .subscribe(),
  ];

  it('is given back when a source shrinks, whichever rows are left', () => {
    const held = (shrinks) =>
      bytesHeldBy(() => {
        const cache = cacheOf(200_000, shapes.shuffled);
        const kept = views(cache);
        if (shrinks) cache.removeWhere(({ id }) => id % 200 !== 199);
        return kept;
      });
    expect(held(true)).toBeLessThan(held(false) / 15);
  });

  it('does not grow under churn', () => {
    const size = RUNS < 1 ? 10_000 : 20_000;
    const held = (edits) =>
      bytesHeldBy(() => {
        const cache = cacheOf(size, shapes.shuffled);
        const kept = views(cache);
        for (let id = 0; id < edits; id++)
          cache.edit(() => [cache.remove(id), cache.addOrUpdate({ id: id + size, v: shapes.shuffled(id) })]);
        return kept;
      });
    expect(held(25 * size)).toBeLessThan(1.25 * held(10 * size));
  });

  it('of a small group does not follow the size of the source', () => {
    const sums = d.transformOn((group) => group.connect().pipe(d.sum((x) => x.v)));
    const held = bytesHeldBy(() =>
      cacheOf(50_000, (id) => id % 10_000)
        .connect()
        .pipe(
          d.group((x) => x.v),
          sums,
        )
        .subscribe(),
    );
    expect(held / 10_000).toBeLessThan(10_000);
  });
});
