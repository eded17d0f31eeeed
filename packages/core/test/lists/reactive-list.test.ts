import { Reactive2DList, ReactiveList, SourceCache, SourceList, bind } from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { from } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { CountedTree } from '../../src/structures/counted-tree.js';
import { collect } from '../support/collect.js';
import { pick, seeded } from '../support/seeded.js';

const range = (count, start = 0) => Array.from({ length: count }, (_, i) => start + i);
const lastBatch = (list) => [list.itemsAdded.length, list.itemsChanged.length, list.itemsRemoved.length];
const actions = ({ values }) => values.map(({ action }) => action);

const edits = [
  (list, model, a) => [list.add(a % 9), model.push(a % 9)],
  (list, model, a, b) => [list.addRange(range(b % 9, a % 9)), model.push(...range(b % 9, a % 9))],
  (list, model, a, b, i = a % (model.length + 1)) => [list.insert(i, b), model.splice(i, 0, b)],
  (list, model, a, b, i = a % (model.length + 1)) => [list.insertRange(i, [b, b]), model.splice(i, 0, b, b)],
  (list, model, a) => [list.remove(a % 9), model.includes(a % 9) && model.splice(model.indexOf(a % 9), 1)],
  (list, model, a, b, xs = [a % 9, b % 9]) => [
    list.removeMany(xs),
    xs.map((x) => model.includes(x) && model.splice(model.indexOf(x), 1)),
  ],
  (list, model, a, b, i = a % model.length) => model.length && [list.removeAt(i), model.splice(i, 1)],
  (list, model, a, b, i = a % (model.length + 1)) => list.removeRange(i, model.splice(i, b % 7).length),
  (list, model, a, b, i = a % model.length, j = b % model.length) =>
    model.length && [list.move(i, j), model.splice(j, 0, ...model.splice(i, 1))],
  (list, model, a, b, i = a % model.length) => model.length && list.set(i, (model[i] = b)),
  (list, model, a, b, x = model[a % model.length]) =>
    model.length && list.update(x, (model[model.indexOf(x)] = b)),
  (list, model, a, b, i = a % model.length) => model.length && [list.updateAt(i, (x) => x + 1), model[i]++],
  (list, model, a) => [list.replaceAll(range(a % 25)), model.splice(0, Infinity, ...range(a % 25))],
  (list, model) => [list.clear(), model.splice(0)],
];

describe('ReactiveList', () => {
  it('agrees with a plain array through every one of its streams', () => {
    const batches = fc.array(fc.tuple(pick, fc.array(fc.tuple(pick, pick, pick), { maxLength: 4 })), {
      maxLength: 30,
      size: 'max',
    });
    const property = fc.property(batches, (batches) => {
      const [list, model, mirror, tally] = [new ReactiveList(), [], [], new Map()];
      const [recording, snapshots, counts] = [
        record(list.connect()),
        collect(list),
        collect(list.countChanged),
      ];
      list.collectionChanged.subscribe(({ action, index, items, previousIndex, previousItems }) => {
        if (action === 'reset') mirror.length = 0;
        const gone = { remove: items, move: items, replace: previousItems }[action] ?? [];
        tally.set(
          'exact',
          tally.get('exact') !== false &&
            `${mirror.splice(previousIndex ?? index, gone.length)}` === `${gone}`,
        );
        if (action !== 'remove') mirror.splice(index, 0, ...items);
      });
      const [added, removed] = [collect(list.added), collect(list.removed)];
      const seenBefore = [];
      for (const stream of [list.beforeAdded, list.beforeRemoved, list.beforeMoved, list.countChanging]) {
        stream.subscribe(() => seenBefore.push(list.items));
      }
      for (const [style, steps] of batches) {
        const [old, seen] = [[...model], recording.changeSets.length];
        const run = () => steps.forEach(([which, a, b]) => edits[which % edits.length](list, model, a, b));
        const handle = style % 2 ? list.suppressChangeNotifications() : list.edit(run);
        if (handle) run();
        handle?.dispose();
        expect([list.items, recording.items, mirror, snapshots.values.at(-1)]).toEqual(Array(4).fill(model));
        expect([counts.values.at(-1), added.values.flat().length - removed.values.flat().length]).toEqual([
          model.length,
          model.length,
        ]);
        expect(recording.changeSets.length - seen).toBeLessThanOrEqual(1);
        for (const items of seenBefore.splice(0)) expect(items).toEqual(old);
      }
      expect(tally.get('exact')).not.toBe(false);
    });
    fc.assert(property, seeded(200));
  });

  it('keeps the last batch, which is right when a subscriber runs', () => {
    const list = new ReactiveList(['a', 'b']);
    const seen = [];
    list.connect().subscribe(() => seen.push(lastBatch(list)));
    list.replaceAll(['x', 'y', 'z']);
    expect(list.itemsChanged).toEqual(['a', 'b']);
    list.clear();
    list.replaceAll(['q']);
    list.set(0, 'r');
    list.replaceAll([]);
    expect(seen).toEqual([
      [2, 2, 0],
      [3, 2, 2],
      [0, 3, 3],
      [1, 1, 0],
      [0, 1, 0],
      [0, 1, 1],
    ]);
  });

  it('emits arrays once a batch, never empty, without replay', () => {
    const list = new ReactiveList([1, 2]);
    const streams = [list.added, list.removed, list.changed, list.moved].map(collect);
    list.edit((same) => [same.add(3), same.add(4), same.removeAt(0)]);
    list.set(0, 5);
    list.move(0, 2);
    list.dispose();
    expect(streams.map(({ values }) => values)).toEqual([[[3, 4]], [[1]], [[3, 4, 1], [5]], [[5]]]);
    expect(streams.every(({ completed }) => completed)).toBe(true);
  });

  it('takes a string as one item', () => {
    const list = new ReactiveList('abc');
    list.addRange('de');
    list.insertRange(0, 'fg');
    list.removeMany('de');
    expect(JSON.stringify(list)).toBe('["fg","abc"]');
  });

  it('gives snapshots in order to from(), even when a subscriber edits', () => {
    const list = new ReactiveList();
    list.added.subscribe(([item]) => item === 'x' && list.add('y'));
    const snapshots = collect(from(list));
    list.add('x');
    list.set(0, 'z');
    expect(snapshots.values).toEqual([[], ['x'], ['x', 'y'], ['z', 'y']]);
  });

  it('builds no snapshot for an add, with every other stream subscribed', () => {
    const list = new ReactiveList(range(5000));
    const streams =
      'added removed changed moved beforeAdded beforeRemoved beforeMoved countChanging countChanged collectionChanged propertyChanged shouldReset';
    const results = streams.split(' ').map((name) => collect(list[name]));
    const scans = ['slice', 'load', 'findIndex'].map((method) => vi.spyOn(CountedTree.prototype, method));
    list.add(1);
    expect(scans.map((spy) => spy.mock.calls.length)).toEqual([0, 0, 0]);
    vi.restoreAllMocks();
    expect(results.map(({ values }) => values.length)).toEqual([1, 0, 1, 0, 1, 0, 0, 1, 2, 1, 2, 0]);
  });

  it('names the properties that changed', () => {
    const list = new ReactiveList([1]);
    const changes = collect(list.propertyChanged);
    list.add(2);
    list.move(0, 1);
    expect(changes.values).toEqual([{ name: 'count' }, { name: 'items' }, { name: 'items' }]);
  });

  it('tells of a reset for replaceAll, clear, reset and large batches, while connect stays exact', () => {
    const list = new ReactiveList([], { resetChangeThreshold: 0.5 });
    const [events, resets, recording] = [
      collect(list.collectionChanged),
      collect(list.shouldReset),
      record(list.connect()),
    ];
    list.replaceAll(range(100));
    list.removeRange(0, 50);
    list.removeRange(0, 26);
    list.resetChangeThreshold = Infinity;
    list.addRange(range(500));
    list.reset();
    expect(() => list.edit(() => [list.replaceAll([1]), list.removeAt(5)])).toThrow(RangeError);
    list.add(1);
    list.clear();
    expect(actions(events)).toEqual(['reset', 'remove', 'reset', 'add', 'reset', 'add', 'reset']);
    expect([resets.values.length, recording.changeSets.length]).toEqual([4, 7]);
    expect(() => (list.resetChangeThreshold = NaN)).toThrow(RangeError);
  });

  it('copies into arrays', () => {
    const list = new ReactiveList([1, 2]);
    const array = [0, 0];
    list.copyTo(array, 1);
    expect(array).toEqual([0, 1, 2]);
    expect(() => list.copyTo(array, 4)).toThrow(RangeError);
    expect(() => list.copyTo(new Int8Array(2), 1)).toThrow(RangeError);
  });

  it('is a target of bind, and refuses edits after dispose', () => {
    const [source, list] = [new SourceList([1]), new ReactiveList([7])];
    source
      .connect()
      .pipe(bind(list))
      .subscribe()
      .add(() => list[Symbol.dispose]());
    source.add(2);
    source.dispose();
    for (const edit of [() => list.add(1), () => list.replaceAll([]), () => list.reset()])
      expect(edit).toThrow(/dispose/);
    expect([list.items, list.isDisposed]).toEqual([[1, 2], true]);
  });
});

describe.each([
  ['SourceList', () => new SourceList([1]), (list, x) => list.add(x)],
  ['SourceCache', () => new SourceCache((x) => x, [1]), (cache, x) => cache.addOrUpdate(x)],
])('%s', (_, create, add) => {
  it('holds changes back until the last handle is disposed', () => {
    const source = create();
    const recording = record(source.connect());
    const [outer, inner] = [source.suppressChangeNotifications(), source.suppressChangeNotifications()];
    add(source, 2);
    inner.dispose();
    inner.dispose();
    add(source, 3);
    expect([source.items, recording.items]).toEqual([[1, 2, 3], [1]]);
    outer[Symbol.dispose]();
    expect([recording.items, recording.changeSets.length]).toEqual([[1, 2, 3], 2]);
  });

  it('shows the old state to before-events, and none for a rollback', () => {
    const source = create();
    const log = [];
    for (const name of ['beforeAdded', 'beforeRemoved', 'countChanging', 'countChanged']) {
      source[name].subscribe((value) => log.push([name, value, source.items]));
    }
    log.length = 0;
    expect(() => source.edit(() => [add(source, 9), source.edit(null)])).toThrow(TypeError);
    source.edit(() => [source.remove(1), add(source, 2), add(source, 3)]);
    expect(log).toEqual([
      ['beforeAdded', [2, 3], [1]],
      ['beforeRemoved', [1], [1]],
      ['countChanging', 1, [1]],
      ['countChanged', 2, [2, 3]],
    ]);
  });

  it('takes an edit or a subscription made in a before-event in order', () => {
    const source = create();
    const [early, seen] = [record(source.connect()), []];
    let late;
    source.beforeAdded.subscribe(([item]) => {
      if (item !== 2) return;
      add(source, 3);
      late = record(source.connect());
    });
    source.beforeAdded.subscribe((items) => seen.push([items, source.items]));
    add(source, 2);
    expect(seen).toEqual([
      [[2], [1]],
      [[3], [1, 2]],
    ]);
    expect([early.items, late.items, source.items, early.changeSets.length]).toEqual([
      ...Array(3).fill([1, 2, 3]),
      3,
    ]);
  });
});

describe('Reactive2DList', () => {
  const cells = (grid) => JSON.parse(JSON.stringify(grid));

  it('is built from rows or values', () => {
    expect(cells(new Reactive2DList([[1, 2], new Set([3]), 'ab']))).toEqual([[1, 2], [3], ['ab']]);
    expect(cells(Reactive2DList.fromValues([1, [2]]))).toEqual([[1], [[2]]]);
    expect(cells(Reactive2DList.fromRow([1, 2]))).toEqual([[1, 2]]);
    expect(cells(Reactive2DList.fromValue('ab'))).toEqual([['ab']]);
    expect(() => new Reactive2DList([1, 2])).toThrow(/expected an iterable, got 1/);
  });

  it('tells row changes on itself and cell changes on the row', () => {
    const grid = new Reactive2DList([[1]]);
    const [rows, first] = [collect(grid.collectionChanged), collect(grid.at(0).collectionChanged)];
    grid.insertIntoRow(0, 1, [2, 3]);
    grid.setCell(0, 0, 0);
    grid.addRows([[4]]);
    grid.addValueRows([5, 6]);
    grid.insertRow(1, [7, 8]);
    grid.insertValueRows(0, [9]);
    expect(() => grid.setCell(1, 3, 0)).toThrow(RangeError);
    expect(() => grid.addRows([[1], 2])).toThrow(TypeError);
    expect([cells(grid), grid.getCell(2, 1)]).toEqual([[[9], [0, 2, 3], [7, 8], [4], [5], [6]], 8]);
    expect([actions(rows), actions(first)]).toEqual([Array(4).fill('add'), ['add', 'replace']]);
  });

  it('disposes only the rows that it made and still holds', () => {
    const given = new ReactiveList([1]);
    const grid = new Reactive2DList([given, [2], [3]]);
    const rows = grid.items;
    grid.removeAt(2);
    grid.dispose();
    expect([rows[0] === given, ...rows.map((row) => row.isDisposed)]).toEqual([true, false, true, false]);
    expect(() => grid.setCell(0, 0, 5)).toThrow(/dispose/);
  });
});

it('a Reactive2DList edits one row, counts all cells, and refuses a row that it lacks', () => {
  const grid = new Reactive2DList([[1, 2], [3], [4, 5]]);
  grid.addToRow(1, [6, 7]);
  grid.removeFromRow(0, 0);
  grid.clearRow(2);
  for (const edit of [() => grid.addToRow(3, [1]), () => grid.removeFromRow(2, 0), () => grid.clearRow(-1)])
    expect(edit).toThrow(RangeError);
  expect([JSON.stringify(grid), grid.totalCount]).toEqual(['[[2],[3,6,7],[]]', 4]);
});
