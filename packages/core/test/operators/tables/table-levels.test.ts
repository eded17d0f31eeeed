import * as d from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { pick, randomFrom, seeded } from '../../support/seeded.js';

const byV = (a, b) => a.v - b.v;
const summed = (rows) => rows.pipe(d.sum((x) => x.v));
const LEVELS = [
  (x) => x.v % 3,
  { keyOf: (x) => x.v % 4, always: [7, 2, 0] },
  { keysOf: (x) => x.labels },
  { keysOf: (x) => x.labels.map((label) => label % 2), always: [1, 5] },
];

function plainRows(items, by, isOpen, path = []) {
  const depth = path.length;
  const where = by.some((level) => level.keysOf) ? { path } : {};
  if (depth === by.length)
    return [...items].sort(byV).map((item) => ({ type: 'item', item, depth, ...where }));
  const { keyOf = by[depth], keysOf, always = [] } = by[depth];
  const keys = (item) => (!keysOf ? [keyOf(item)] : keysOf(item).length > 0 ? keysOf(item) : [null]);
  const others = items.flatMap(keys).sort((a, b) => (a ?? 99) - (b ?? 99));
  return [...new Set([...always, ...others])].flatMap((key) => {
    const own = items.filter((item) => keys(item).includes(key));
    const id = { key, path: [...path, key], depth };
    const totals = own.reduce((sum, { v }) => sum + v, 0);
    const header = { type: 'group', ...id, count: own.length, totals, isOpen: isOpen(id) };
    return [header, ...(header.isOpen ? plainRows(own, by, isOpen, id.path) : [])];
  });
}

describe('the levels of groupedRows', () => {
  it.each(['cache', 'list'])('match plain code with labels and standing groups, for a %s', (kind) => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const some = (most, make) => Array.from({ length: random(most + 1) }, make);
      let ids = 0;
      const item = (id = ids++) => ({ id, v: random(12), labels: some(3, () => random(4)) });
      const levels = () => some(3, () => LEVELS[random(4)]);
      const items = some([4, 150][random(2)], () => item());
      const source = kind === 'cache' ? new d.SourceCache((x) => x.id, items) : new d.SourceList(items);
      const [by, isOpen] = [new BehaviorSubject(levels()), new BehaviorSubject(() => true)];
      const stream = source.connect().pipe(d.groupedRows({ by, isOpen, comparer: byV, totals: summed }));
      const all = record(stream.pipe(validateChanges()));
      const window = record(stream.pipe(d.virtualize({ offset: 3, size: 8 }), validateChanges()));
      const edit = () => {
        const [n, index] = [source.count === 0 ? 0 : random(5), random(source.count)];
        const held = source.items[index];
        if (n === 0) return kind === 'cache' ? source.addOrUpdate(item()) : source.insert(index, item());
        if (n === 1) return kind === 'cache' ? source.remove(held.id) : source.removeAt(index);
        if (n > 2)
          return kind === 'cache'
            ? source.addOrUpdate(item(held.id))
            : source.replaceAt(index, item(held.id));
        Object.assign(held, item(held.id));
        return kind === 'cache' ? source.refresh(held.id) : source.refreshAt(index);
      };
      for (let step = 0; step < 25; step++) {
        const n = random(100);
        d.transaction(() => {
          some(3, edit);
          if (n % 6 === 0) by.next(levels());
          if (n % 5 === 0) isOpen.next(({ key, depth }) => (key + depth + n) % 4 > 0);
        });
        const expected = plainRows(source.items, by.value, isOpen.value);
        expect([all.error, window.error, all.items, window.items]).toEqual([
          undefined,
          undefined,
          expected,
          expected.slice(3, 11),
        ]);
        expect(new Set(all.items.map((row) => d.groupedRowKey(row, (x) => x.id))).size).toBe(expected.length);
      }
    });
    fc.assert(property, seeded(100));
  });

  it('show a write in each row of its item', () => {
    const cache = new d.SourceCache((x) => x.id, [{ id: 1, v: 1, labels: [1, 2] }]);
    const writes = d.createWrites({ keyOf: (x) => x.id, save: () => new Promise(() => {}) });
    const rows = record(cache.connect().pipe(d.groupedRows({ by: [LEVELS[2]] }), d.withWrites(writes)));
    writes.update(cache.get(1), (draft) => void (draft.v = 5));
    expect(rows.items.map((row) => row.item?.v)).toEqual([undefined, 5, undefined, 5]);
  });

  it.each([
    [{ keyOf: byV, keysOf: byV }, 'a level has keyOf or keysOf, not both'],
    [{ always: [1] }, 'each of by must be a function, got an object'],
    [{ keyOf: byV, always: 'todo' }, 'always must be an array of keys, got "todo"'],
    [{ keyOf: byV, always: [new Date()] }, 'a Date as a key'],
  ])('refuse %o', (level, message) => {
    expect(() => d.groupedRows({ by: [level] })).toThrow(`groupedRows: ${message}`);
  });

  it('refuse a text in place of labels', () => {
    const { error } = record(
      new d.SourceList(['bug']).connect().pipe(d.groupedRows({ by: [{ keysOf: (x) => x }] })),
    );
    expect(error.message).toBe('groupedRows: keysOf must give an array of keys, got "bug"');
  });
});

describe('groupedRowKey', () => {
  it('stays through edits, and tells apart keys that print alike', () => {
    const [team, other] = [{}, {}];
    const cache = new d.SourceCache(
      (x) => x.id,
      [1, '1', team, other, null, 'null'].map((g, id) => ({ id, g })),
    );
    const rows = record(cache.connect().pipe(d.groupedRows({ by: [(x) => x.g] })));
    const keys = () => rows.items.map((row) => d.groupedRowKey(row, (x) => x.id));
    const before = keys();
    cache.addOrUpdateMany([
      { id: 0, g: '1' },
      { id: 9, g: 1 },
    ]);
    expect([
      new Set(before).size,
      keys().filter((key) => !before.includes(key)).length,
      keys().length,
    ]).toEqual([12, 1, 13]);
  });
});

describe("treeRows' search", () => {
  it('matches plain code when it keeps descendants and opens ancestors', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const item = (id) => ({ id, parent: id - 1 - random(6), v: random(9) });
      const cache = new d.SourceCache(
        (x) => x.id,
        Array.from({ length: 60 }, (_, id) => item(id)),
      );
      const live = {
        filter: new BehaviorSubject((x) => x.v === 0),
        keepDescendants: new BehaviorSubject(random(2) === 0),
        openAncestors: new BehaviorSubject(random(2) === 0),
      };
      const isOpen = ({ key }) => key % 3 > 0;
      const comparer = (a, b) => a.id - b.id;
      const rows = record(
        cache
          .connect()
          .pipe(d.treeRows({ ...live, isOpen, comparer, parentKeyOf: (x) => x.parent }), validateChanges()),
      );
      const childrenOf = (id) =>
        cache.items.filter((x) => (cache.has(x.parent) ? x.parent : undefined) === id).sort(comparer);
      const leads = (x) => live.filter.value(x) || childrenOf(x.id).some(leads);
      const plain = (id, depth, isKept) =>
        childrenOf(id)
          .filter((x) => isKept || leads(x))
          .flatMap((x) => {
            const under = plain(
              x.id,
              depth + 1,
              isKept || (live.keepDescendants.value && live.filter.value(x)),
            );
            const opens =
              under.length > 0 &&
              (isOpen({ key: x.id }) || (live.openAncestors.value && childrenOf(x.id).some(leads)));
            return [
              { type: 'item', key: x.id, item: x, depth, hasChildren: under.length > 0, isOpen: opens },
              ...(opens ? under : []),
            ];
          });
      for (let step = 0; step < 25; step++) {
        const n = random(100);
        d.transaction(() => {
          for (let edits = random(4); edits > 0; edits--)
            void (random(4) ? cache.addOrUpdate(item(random(64))) : cache.remove(random(64)));
          if (n % 5 === 0) live.filter.next((x) => x.v === n % 9);
          if (n % 7 === 0) live.keepDescendants.next(!live.keepDescendants.value);
          if (n % 6 === 0) live.openAncestors.next(!live.openAncestors.value);
        });
        expect([rows.error, rows.items]).toEqual([undefined, plain(undefined, 0, false)]);
      }
    });
    fc.assert(property, seeded(60));
  });
});
