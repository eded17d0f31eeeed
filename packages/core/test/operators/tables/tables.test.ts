import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect, lastReasons } from '../../support/collect.js';
import { pick, randomFrom, seeded } from '../../support/seeded.js';
import { plainGroupedRows, plainTreeRows } from '../../support/table-definitions.js';

const cacheOf = (items) => new d.SourceCache((x) => x.id, items);
const byV = (a, b) => a.v - b.v;
const summed = (rows) => rows.pipe(d.sum((x) => x.v));

describe('groupedRows', () => {
  const sample = () => cacheOf(['b', 'a', 'b', 'c'].map((g, id) => ({ id, g, v: id })));

  it('gives headers and items in the stated shapes', () => {
    const cache = sample();
    const rows = record(
      cache
        .connect()
        .pipe(d.groupedRows({ by: [(x) => x.g], totals: summed, isOpen: ({ key }) => key === 'a' })),
    );
    const header = (key, count, totals) => ({
      type: 'group',
      key,
      path: [key],
      depth: 0,
      count,
      totals,
      isOpen: key === 'a',
    });
    expect(rows.items).toStrictEqual([
      header('a', 1, 1),
      { type: 'item', item: cache.get(1), depth: 1 },
      header('b', 2, 2),
      header('c', 1, 3),
    ]);
    expect(JSON.parse(JSON.stringify(rows.items))).toEqual(rows.items);
  });

  it('moves an item that changes its group, and replaces both headers, in one changeset', () => {
    const cache = sample();
    const rows = record(cache.connect().pipe(d.groupedRows({ by: [(x) => x.g] })));
    cache.addOrUpdate({ id: 0, g: 'c', v: 0 });
    expect([rows.changeSets.length, lastReasons(rows).sort()]).toEqual([
      2,
      ['move', 'replace', 'replace', 'replace'],
    ]);
  });

  it('sorts nothing under a closed group, and only that group when it opens', () => {
    const cache = cacheOf(Array.from({ length: 5000 }, (_, id) => ({ id, v: (id * 31) % 997 })));
    const [comparer, isOpen] = [vi.fn(byV), new BehaviorSubject(() => false)];
    record(cache.connect().pipe(d.groupedRows({ by: [(x) => x.id % 50], comparer, isOpen })));
    cache.addOrUpdate({ id: 3, v: 1 });
    expect(comparer).not.toHaveBeenCalled();
    isOpen.next(({ key }) => key === 7);
    expect(comparer.mock.calls.flat().every(({ id }) => id % 50 === 7)).toBe(true);
  });

  it('matches plain code under a window, with large groups that fold and change places', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const item = (id) => ({ id, a: random(4), b: random(5), v: random(50) });
      const cache = cacheOf(Array.from({ length: 1500 }, (_, id) => item(id)));
      const [isOpen, request] = [
        new BehaviorSubject(() => true),
        new BehaviorSubject({ offset: 0, size: 30 }),
      ];
      const options = {
        by: [(x) => x.a, (x) => x.b],
        comparer: byV,
        groupComparer: (x, y) => (x.totals % 7) - (y.totals % 7),
      };
      const stream = cache.connect().pipe(d.groupedRows({ ...options, isOpen, totals: summed }));
      const [all, some] = [record(stream), record(stream.pipe(d.virtualize(request)))];
      for (let step = 0; step < 25; step++) {
        const n = random(100);
        d.transaction(() => {
          for (let edits = random(4); edits > 0; edits--)
            void (random(4) ? cache.addOrUpdate(item(random(1600))) : cache.remove(random(1600)));
          if (n % 3 === 0) isOpen.next(({ path }) => (n >> (path.join('') % 6)) % 4 > 0);
          if (n % 4 === 0) request.next({ offset: random(1000), size: [30, 400][random(2)] });
        });
        const expected = plainGroupedRows([...cache], {
          ...options,
          isOpen: isOpen.value,
          weight: (x) => x.v,
        });
        const { offset, size } = request.value;
        expect([all.error, some.error, all.items, some.items]).toEqual([
          undefined,
          undefined,
          expected,
          expected.slice(offset, offset + size),
        ]);
      }
    });
    fc.assert(property, seeded(8));
  });

  it('sorts a group when a window reaches it, and stops keeping it sorted once that has long gone', () => {
    const cache = cacheOf(Array.from({ length: 5000 }, (_, id) => ({ id, v: (id * 31) % 997 })));
    const [comparer, request] = [vi.fn(byV), new BehaviorSubject({ offset: 0, size: 30 })];
    record(cache.connect().pipe(d.groupedRows({ by: [(x) => x.id % 50], comparer }), d.virtualize(request)));
    const compared = (action) => {
      comparer.mockClear();
      action();
      return [...new Set(comparer.mock.calls.flat().map(({ id }) => id % 50))];
    };
    const editAll = () => cache.items.forEach(({ id, v }) => cache.addOrUpdate({ id, v: (v * 7) % 997 }));
    expect(compared(editAll)).toEqual([0]);
    expect(compared(() => request.next({ offset: 7 * 101, size: 30 }))).toEqual([7]);
    expect(compared(editAll)).toEqual([0, 7]);
    expect(compared(editAll)).toEqual([7]);
  });

  it.each(['cache', 'list'])('gives every reader the right order of groups long unread, for a %s', (kind) => {
    const keeps = (row) => row.type === 'item' && row.item.v % 3 > 0;
    const byDepth = (a, b) => b.depth - a.depth;
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const item = (id) => ({ id, a: random(3), b: random(4), v: random(9) });
      const items = Array.from({ length: 20 + random(200) }, (_, id) => item(id));
      const source = kind === 'cache' ? cacheOf(items) : new d.SourceList(items);
      let ids = items.length;
      const edit = (n) => {
        const index = random(source.count);
        const held = source.items[index];
        const next = n % 2 ? item(held.id) : { ...held, v: random(9) };
        if (n < 2) Object.assign(held, next);
        if (kind === 'cache') {
          if (n < 2) source.refresh(held.id);
          else if (n === 2) source.remove(held.id);
          else source.addOrUpdate(next);
          if (n === 2) source.addOrUpdate(item(ids++));
        } else {
          if (n < 2) source.refreshAt(index);
          else if (n === 2) source.removeAt(index);
          else if (n === 3) source.move(index, random(source.count));
          else source.replaceAt(index, next);
          if (n === 2) source.insert(random(source.count), item(ids++));
        }
      };
      const options = { by: [(x) => x.a, (x) => x.b], comparer: byV };
      const request = new BehaviorSubject({ offset: 0, size: 5 });
      const rows = source.connect().pipe(d.groupedRows({ ...options, totals: summed }));
      const [plain, filtered, ranked] = [
        record(rows.pipe(d.scrollWindow(request))),
        record(rows.pipe(d.filter(keeps))),
        record(rows.pipe(d.virtualize(request, byDepth))),
      ];
      for (let step = 0; step < 30; step++) {
        for (let edits = random(12); edits > 0; edits--)
          d.transaction(() => [random(8), random(8)].slice(random(2)).forEach(edit));
        if (random(3) === 0) request.next({ offset: random(source.count), size: 5 });
        const all = plainGroupedRows([...source], {
          ...options,
          groupComparer: () => 0,
          isOpen: () => true,
          weight: (x) => x.v,
        });
        const shown = (some) => some.slice(request.value.offset).slice(0, 5);
        expect([plain.items, filtered.items, ranked.items]).toEqual([
          shown(all),
          all.filter(keeps),
          shown([...all].sort(byDepth)),
        ]);
        const sought = source.items[random(source.count)];
        const holds = (row) => row.item === sought;
        expect(plain.changeSets.at(-1).finder.findIndex(holds)).toBe(all.findIndex(holds));
      }
    });
    fc.assert(property, seeded(20));
  });

  it.each(['cache', 'list'])('loses and repeats no row under a bad comparer, for a %s', (kind) => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const item = (id) => ({ id, a: random(3), v: random(3) ? random(50) : NaN });
      const items = Array.from({ length: 12 }, (_, id) => item(id));
      const source = kind === 'cache' ? cacheOf(items) : new d.SourceList(items);
      const edit = (id) => (kind === 'cache' ? source.addOrUpdate(item(id)) : source.replaceAt(id, item(id)));
      const comparer = seed % 2 ? byV : () => random(3) - 1;
      const rows = source.connect().pipe(d.groupedRows({ by: [(x) => x.a], comparer }));
      const readers = [(s) => s, d.filter(() => true), d.virtualize({ offset: 0, size: 99 })].map((reader) =>
        record(rows.pipe(reader)),
      );
      for (let step = 0; step < 40; step++) {
        source.edit(() => Array.from({ length: 1 + random(3) }, () => edit(random(12))));
        for (const { error, items: shown } of readers) {
          const members = shown.flatMap((row) => row.item ?? []).sort((a, b) => a.id - b.id);
          expect([error, members]).toEqual([undefined, source.items]);
        }
      }
    });
    fc.assert(property, seeded(60));
  });

  it('errors when a window reaches a group whose comparer throws', () => {
    const request = new BehaviorSubject({ offset: 0, size: 2 });
    const comparer = () => {
      throw new Error('boom');
    };
    const rows = d.groupedRows({ by: [(x) => x.g], comparer });
    const result = record(sample().connect().pipe(rows, d.virtualize(request)));
    expect([result.error, result.items.length]).toEqual([undefined, 2]);
    request.next({ offset: 2, size: 2 });
    expect(result.error.message).toBe('boom');
  });

  it('names what is wrong with its options', () => {
    expect(() => d.groupedRows({ by: (x) => x.g })).toThrow('by must be an array');
    expect(() => d.groupedRows({ by: ['g'] })).toThrow('must be a function');
    expect(
      record(
        sample()
          .connect()
          .pipe(d.groupedRows({ by: [(x) => x.g], totals: () => 1 })),
      ).error.message,
    ).toMatch(/expected an Observable/);
  });
});

describe('treeRows', () => {
  it('shows every item once, with cycles and missing parents, as plain code does', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const item = () => ({ id: random(14), parent: random(18), v: random(4) });
      const [cache, filter] = [cacheOf(Array.from({ length: 8 }, item)), new BehaviorSubject(() => true)];
      const options = { parentKeyOf: (x) => x.parent, comparer: byV, isOpen: () => true };
      const [all, found] = [options, { ...options, filter }].map((each) =>
        record(cache.connect().pipe(d.treeRows(each))),
      );
      for (let step = 0; step < 40; step++) {
        const v = random(12);
        d.transaction(() => {
          if (v % 2) cache.remove(random(14));
          cache.addOrUpdateMany(Array.from({ length: random(3) }, item));
          if (v < 4) filter.next((x) => x.v === v);
        });
        const entries = cache.items.map((x) => [x.id, x]);
        expect([all.error, all.items.length, all.items]).toEqual([
          undefined,
          cache.count,
          plainTreeRows(entries, { ...options, filter: () => true }),
        ]);
        expect([found.error, found.items]).toEqual([
          undefined,
          plainTreeRows(entries, { ...options, filter: filter.value }),
        ]);
      }
    });
    fc.assert(property, seeded(200));
  });

  it('takes a chain 50,000 deep', () => {
    const cache = cacheOf(Array.from({ length: 50_000 }, (_, id) => ({ id })));
    const view = d.asObservableList(cache.connect().pipe(d.treeRows({ parentKeyOf: (x) => x.id - 1 })));
    cache.remove(0);
    expect([view.count, view.at(49_998).depth]).toEqual([49_999, 49_998]);
  });
});

describe('a selection', () => {
  it('matches a plain set of keys', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const item = (id = random(30)) => ({ id, v: random(9) });
      const cache = cacheOf(Array.from({ length: 20 }, () => item()));
      const [selection, model] = [d.createSelection(cache), new Set()];
      const [total, stream] = [collect(summed(selection.connect())), record(selection.connect())];
      const add = (items) => items.forEach(({ id }) => model.add(id));
      const between = (items, ...keys) => {
        const [start, end] = keys.map((key) => items.findIndex(({ id }) => id === key)).sort((x, y) => x - y);
        return start < 0 ? [] : items.slice(start, end + 1);
      };
      const steps = [
        (key) => [selection.toggle(key), model.delete(key) || model.add(key)],
        (key, other) => [selection.select([key, other]), model.add(key).add(other)],
        (key) => [selection.deselect([key]), model.delete(key)],
        (key) => [
          selection.selectAll((x) => x.v === key % 9),
          add(cache.items.filter((x) => x.v === key % 9)),
        ],
        (key, other) => [
          selection.selectRange(key, other, { comparer: byV }),
          add(between([...cache].sort(byV), key, other)),
        ],
        (key, other, shown = [...cache].reverse().slice(3)) => [
          selection.selectRange(key, other, shown),
          add(between(shown, key, other)),
        ],
        () => [selection.clear(), model.clear()],
        (key) => cache.addOrUpdate(item(key)),
        (key) => cache.remove(key),
        (key) => expect(() => d.transaction(() => [selection.toggle(key), JSON.parse('')])).toThrow(),
      ];
      for (let step = 0; step < 60; step++) {
        steps[random(steps.length)](random(30), random(30));
        for (const key of model) if (!cache.has(key)) model.delete(key);
        const expected = new Map([...model].map((key) => [key, cache.get(key)]));
        expect([stream.error, stream.state, selection.count]).toEqual([undefined, expected, model.size]);
        expect(total.values.at(-1)).toBe([...expected.values()].reduce((sum, x) => sum + x.v, 0));
      }
    });
    fc.assert(property, seeded(60));
  });

  it('takes a million rows at once, and refuses a list', () => {
    const selection = d.createSelection(new d.SourceCache((n) => n, Array(1_000_000).keys()));
    selection.selectAll();
    expect([selection.count, selection.has(999_999)]).toEqual([1_000_000, true]);
    selection.clear();
    expect(selection.count).toBe(0);
    expect(d.createSelection(new d.SourceList([1])).error.message).toMatch(/addKey/);
  });
});

describe('scrollWindow', () => {
  it.each(['cache', 'list', 'filtered list'])(
    "keeps its anchor's row in place, and follows a marked one, on a %s",
    (kind) => {
      const property = fc.property(pick, (seed) => {
        const random = randomFrom(seed);
        let ids = 0;
        const items = (count) => Array.from({ length: count }, () => ({ id: ids++, v: random(1e6) }));
        const source = kind === 'cache' ? cacheOf(items(900)) : new d.SourceList(items(900));
        const all = () => (kind === 'cache' ? [...source].sort(byV) : [...source]);
        const stream = kind === 'filtered list' ? source.connect().pipe(d.filter(Boolean)) : source.connect();
        const window = record(
          stream.pipe(
            d.scrollWindow({ offset: 400, size: 20, anchor: 404 }, kind === 'cache' ? byV : undefined),
          ),
        );
        const [anchor, marked] = [window.items[4], window.items[19]];
        const mark = window.changeSets[0].finder.mark(19);
        for (let step = 0; step < 20; step++) {
          const [added, n] = [items([1, 1, 30, 600][random(4)]), random(50)];
          source.edit(() => {
            if (kind === 'cache') source.addOrUpdateMany(added);
            else source.insertRange(random(source.count), added);
            source.removeWhere((x) => x.id % 200 === n && x !== anchor);
          });
          const {
            finder,
            window: { offset },
          } = window.changeSets.at(-1);
          const shifts = window.changeSets.reduce((sum, { shift }) => sum + shift, 404);
          expect([window.error, window.items[4], window.items]).toEqual([
            undefined,
            anchor,
            all().slice(offset, offset + 20),
          ]);
          expect([shifts, mark.index, finder.findIndex((x) => x === marked)]).toEqual([
            all().indexOf(anchor),
            ...Array(2).fill(all().indexOf(marked)),
          ]);
        }
      });
      fc.assert(property, seeded(10));
    },
  );

  it('stays with the neighbours when the anchor itself goes elsewhere', () => {
    const cache = cacheOf(Array.from({ length: 500 }, (_, id) => ({ id, v: id })));
    const window = record(cache.connect().pipe(d.scrollWindow({ offset: 100, size: 3, anchor: 100 }, byV)));
    cache.addOrUpdate({ id: 100, v: 999 });
    expect(window.items.map(({ id }) => id)).toEqual([99, 101, 102]);
  });

  it.each([
    ['from the outline', (stream) => stream],
    ['by walking back', d.resync()],
  ])("finds a row's headers %s", (_, operator) => {
    const cache = cacheOf(Array.from({ length: 400 }, (_, id) => ({ id })));
    const rows = cache.connect().pipe(d.groupedRows({ by: [(x) => x.id >> 7, (x) => x.id >> 6] }), operator);
    const [{ finder }] = record(rows.pipe(d.scrollWindow({ offset: 230, size: 5 }))).changeSets;
    expect(finder.ancestorsOf(0, (row) => row.depth).map(({ item, index }) => [item.path, index])).toEqual([
      [[1], 131],
      [[1, 3], 197],
    ]);
  });
});
