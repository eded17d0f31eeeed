import {
  SourceCache,
  SourceList,
  asObservableCache,
  asObservableList,
  diffList,
  filter,
  onItemAdded,
  onItemRemoved,
  removeKey,
  transaction,
  transform,
} from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { produce } from 'immer';
import { describe, expect, it } from 'vitest';
import { collect, lastChanges } from '../support/collect.js';
import { pick, randomFrom, seeded } from '../support/seeded.js';

const cacheOf = (...ids) =>
  new SourceCache(
    (x) => x.id,
    ids.map((id) => ({ id })),
  );

describe('SourceList', () => {
  it('holds duplicates, undefined, null and NaN, and finds them as a Map would', () => {
    const list = new SourceList([1, undefined, NaN, null, 1, NaN]);
    expect([list.indexOf(NaN), list.indexOf(undefined), list.includes(2)]).toEqual([2, 1, false]);
    expect([list.remove(NaN), list.remove(7)]).toEqual([true, false]);
    list.removeMany([1, null, null]);
    list.replace(undefined, 5);
    expect([...list]).toEqual([5, 1, NaN]);
  });

  it.each([
    ['insert', [3, 'x']],
    ['insert', [0.5, 'x']],
    ['insertRange', [-1, []]],
    ['removeAt', [2]],
    ['removeRange', [1, 2]],
    ['removeRange', [0, -1]],
    ['replaceAt', [NaN, 'x']],
    ['move', [0, 2]],
    ['move', [2, 0]],
    ['refreshAt', ['0']],
    ['updateAt', [2, () => {}]],
    ['at', [2]],
    ['replace', ['z', 'x']],
  ])('refuses %s(%j) with a RangeError and changes nothing', (method, args) => {
    const list = new SourceList(['a', 'b']);
    const recording = record(list.connect());
    expect(() => list[method](...args)).toThrow(RangeError);
    expect([list.items, recording.changeSets.length]).toEqual([['a', 'b'], 1]);
  });

  it('emits nothing for an edit that does nothing', () => {
    const list = new SourceList([{ n: 1 }]);
    const recording = record(list.connect());
    list.addRange([]);
    list.move(0, 0);
    list.removeRange(1, 0);
    list.updateAt(0, (draft) => void (draft.n = 1));
    list.editDiff(list.items);
    expect(recording.changeSets).toHaveLength(1);
  });

  it('copies what it is given, and can take itself', () => {
    const items = [1];
    const list = new SourceList(items);
    const recording = record(list.connect());
    list.addRange(items);
    items.push(2);
    list.addRange(list);
    expect([list.items, recording.changeSets[1].changes[0].items]).toEqual([[1, 1, 1, 1], [1]]);
  });

  it('gives the same frozen snapshot until the next change, and after a rollback', () => {
    const list = new SourceList([1]);
    const { items } = list;
    expect(() => list.edit(() => [list.add(2), list.items, list.removeAt(9)])).toThrow(RangeError);
    expect(list.items).toBe(items);
    expect(Object.isFrozen(items)).toBe(true);
    list.refreshAt(0);
    expect(list.items).not.toBe(items);
  });

  it('applies a changeset whole or not at all', () => {
    const list = new SourceList([1, 2]);
    const changes = [...diffList([1, 2], [2]).changes, ...diffList([7], []).changes];
    expect(() => list.applyChanges({ kind: 'list', initial: false, changes })).toThrow(/cannot apply remove/);
    expect(list.items).toEqual([1, 2]);
  });
});

describe('SourceCache', () => {
  it('takes the same object again as a replace', () => {
    const cache = cacheOf(1);
    const recording = record(cache.connect());
    const item = cache.get(1);
    cache.addOrUpdate(item);
    expect(lastChanges(recording)).toEqual([{ reason: 'replace', key: 1, item, previous: item }]);
  });

  it.each([
    [undefined, /undefined/],
    [null, /null/],
    [new Date(0), /getTime/],
    [[1, 2], /join/],
  ])('refuses the key %j, and with it the whole batch', (id, message) => {
    const cache = cacheOf(1);
    expect(() => cache.addOrUpdateMany([{ id: 2 }, { id }])).toThrow(TypeError);
    expect(() => cache.remove(id)).toThrow(message);
    expect(() => cacheOf(id)).toThrow(message);
    expect(cache.keys()).toEqual([1]);
  });

  it('updates by a recipe, leaving the old item and the settings of Immer alone', () => {
    const cache = new SourceCache((x) => x.id, [{ id: 1, delay: 0, crew: ['a'] }]);
    const previous = cache.get(1);
    const recording = record(cache.connect());
    cache.update(1, (draft) => void (draft.delay = 0));
    cache.update(1, (draft) => void (draft.delay = 95));
    expect(recording.changeSets).toHaveLength(2);
    expect(lastChanges(recording)[0].previous).toBe(previous);
    expect([previous.delay, cache.get(1).delay, cache.get(1).crew === previous.crew]).toEqual([0, 95, true]);
    expect([Object.isFrozen(previous.crew), Object.isFrozen(produce({}, (x) => void (x.a = 1)))]).toEqual([
      false,
      true,
    ]);
  });

  it('refuses a recipe that changes the key, is async, has no item or cannot have a draft', () => {
    const cache = cacheOf(1);
    cache.addOrUpdate(
      new (class {
        id = 2;
      })(),
    );
    expect(() => cache.update(1, (draft) => void (draft.id = 5))).toThrow(/changed the key/);
    expect(() => cache.update(1, async () => {})).toThrow(TypeError);
    expect(() => cache.update(9, () => {})).toThrow(/no item with key 9/);
    expect(() => cache.update(2, (draft) => void (draft.id = 3))).toThrow(/immerable/);
    expect(cache.items.map(({ id }) => id)).toEqual([1, 2]);
  });

  it('restores the order of its items on rollback', () => {
    const cache = cacheOf(1, 2, 3);
    expect(() =>
      cache.edit(() => [cache.remove(1), cache.addOrUpdate({ id: 4 }), cache.clear(), cache.remove(null)]),
    ).toThrow();
    cache.addOrUpdateMany([{ id: 5 }, { id: 4 }]);
    expect(cache.keys()).toEqual([1, 2, 3, 5, 4]);
  });

  it('shows a key that is added again while its removal is being delivered', () => {
    const cache = cacheOf(1, 2);
    let seen;
    const addBack = ({ id }) => {
      cache.addOrUpdateMany([{ id }, { id: 3 }]);
      seen = cache.items.map((item) => item.id);
    };
    record(cache.connect().pipe(onItemRemoved(addBack)));
    cache.remove(1);
    expect([seen, cache.items.map(({ id }) => id)]).toEqual([
      [2, 1, 3],
      [2, 1, 3],
    ]);
  });

  it('shows unpublished edits in the order that its subscribers will get, wherever they are made', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const cache = cacheOf(0, 1, 2);
      const arrivals = record(cache.connect().pipe(removeKey()));
      const edit = (depth = 0) => {
        const [choice, id] = [random(depth < 2 ? 5 : 4), random(6)];
        if (choice < 2) return cache.addOrUpdate({ id });
        if (choice < 4) return cache.remove(id);
        const failing = () => {
          for (let edits = random(4); edits > 0; edits--) edit(depth + 1);
          throw new Error('undone');
        };
        expect(() => cache.edit(failing)).toThrow('undone');
      };
      let [budget, shown, count] = [0, cache.items, cache.count];
      const editAndRead = () => {
        if (budget-- <= 0) return;
        cache.edit(() => {
          for (let edits = 1 + random(6); edits > 0; edits--) edit();
          [shown, count] = [cache.items, cache.count];
        });
      };
      const editing = record(cache.connect().pipe(onItemRemoved(editAndRead), onItemAdded(editAndRead)));
      for (let step = 0; step < 10; step++) {
        budget = 1 + random(3);
        editAndRead();
        expect([editing.error, shown, count]).toEqual([undefined, arrivals.items, arrivals.items.length]);
        expect(cache.items).toEqual(shown);
      }
    });
    fc.assert(property, seeded(200));
  });

  it('keeps equal items in editDiff', () => {
    const cache = cacheOf(1, 2);
    const recording = record(cache.connect());
    cache.editDiff([{ id: 2 }, { id: 3 }], (a, b) => a.id === b.id);
    expect(lastChanges(recording).map(({ reason, key }) => [reason, key])).toEqual([
      ['remove', 1],
      ['add', 3],
    ]);
  });

  it('watches a key from its current value, once an edit', () => {
    const cache = cacheOf(1);
    const [one, two] = [collect(cache.watch(1)), collect(cache.watch(2))];
    let late;
    transaction(() => {
      cache.addOrUpdate({ id: 2, v: 1 });
      late = collect(cache.watch(2));
      cache.addOrUpdate({ id: 2, v: 2 });
    });
    cache.remove(2);
    cache.dispose();
    expect([one.values, one.completed]).toEqual([[{ id: 1 }], true]);
    expect(two.values).toEqual([undefined, { id: 2, v: 2 }, undefined]);
    expect(late.values).toEqual(two.values);
  });
});

describe.each([
  ['SourceList', () => new SourceList(), (list, id) => list.add({ id }), asObservableList],
  ['SourceCache', () => cacheOf(), (cache, id) => cache.addOrUpdate({ id }), asObservableCache],
])('%s', (_, create, add, asView) => {
  it('gives the current count, then each different one', () => {
    const source = create();
    const counts = collect(source.countChanged);
    add(source, 1);
    source.refreshAll();
    source.edit(() => [add(source, 2), add(source, 3)]);
    source.clear();
    expect(counts.values).toEqual([0, 1, 3, 0]);
  });

  it('refuses an async edit before it runs, and takes back one that returns a Promise', () => {
    const source = create();
    expect(() => source.edit(async () => add(source, 1))).toThrow(TypeError);
    expect(() => transaction(() => Promise.resolve(add(source, 1)))).toThrow(TypeError);
    expect(source.count).toBe(0);
  });

  it('delivers a pending edit, completes, and refuses edits once disposed', () => {
    const source = create();
    const recording = record(source.connect());
    source.edit(() => [add(source, 1), source[Symbol.dispose]()]);
    expect([recording.items, recording.completed, source.isDisposed]).toEqual([[{ id: 1 }], true, true]);
    expect(() => add(source, 2)).toThrow(/after dispose/);
    expect(() => source.clear()).toThrow(/after dispose/);
    expect(record(source.connect())).toMatchObject({ items: [{ id: 1 }], completed: true });
  });

  it('has a view that follows until it is disposed', () => {
    const source = create();
    const view = asView(source.connect().pipe(filter(({ id }) => id > 1)));
    const [recording, counts] = [record(view.connect()), collect(view.countChanged)];
    [1, 2].forEach((id) => add(source, id));
    view.dispose();
    add(source, 3);
    expect([[...view], view.isDisposed, recording.completed, counts.values]).toEqual([
      [{ id: 2 }],
      true,
      true,
      [0, 1],
    ]);
  });

  it("has a view that hands the stream's error to early and late subscribers", () => {
    const source = create();
    const failure = new Error('bad row');
    const view = asView(
      source.connect().pipe(
        transform(() => {
          throw failure;
        }),
      ),
    );
    const early = record(view.connect());
    add(source, 1);
    expect([early.error, record(view.connect()).error, view.error]).toEqual([failure, failure, failure]);
  });
});
