import * as d from 'deltaset';
import { inspect } from 'deltaset/inspect';
import { setImmediate } from 'node:timers/promises';
import { BehaviorSubject, NEVER, map, tap } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { layOut } from '../src/panel/layout.js';

let inspector, cache, list;
const [byV, isEven] = [d.ascending((x) => x.v), (x) => x.v % 2 === 0];
const make = (count) => Array.from({ length: count }, (_, id) => ({ id, v: id * 10 + (id % 2), g: id % 3 }));
beforeEach(() => {
  inspector = inspect();
  cache = new d.SourceCache((x) => x.id, make(10));
  list = new d.SourceList(cache.items);
});
afterEach(() => (inspector.dispose(), vi.restoreAllMocks()));

const drawn = () => {
  const { nodes, edges } = inspector.graph();
  const nameOf = (id) => nodes.find((node) => node.id === id).name;
  return edges.map(({ from, to }) => `${nameOf(from)} ${nameOf(to)}`).sort();
};
const nodeOf = (name) => inspector.graph().nodes.find((node) => node.name === name);

describe('the graph', () => {
  it('labels what was named, and what reads a group', () => {
    cache
      .connect()
      .pipe(
        d.group((x) => x.g),
        d.transformOn((group) => group.connect().pipe(d.count())),
      )
      .subscribe();
    inspector.label(cache, 'flights');
    const labels = inspector.graph().nodes.flatMap(({ label }) => label ?? []);
    expect(labels.sort()).toEqual(['flights', ...[0, 1, 2].map((key) => `of the group ${key}`)]);
    expect(() => inspector.label(list, 'unused')).toThrow('label(view, label): the view is not watched');
  });

  it('is plain data, with the rows and runs of each node', () => {
    d.asObservableList(cache.connect().pipe(d.filter(isEven), d.top(2, byV)));
    cache.remove(1);
    cache.remove(8);
    const graph = inspector.graph();
    expect(JSON.parse(JSON.stringify(graph))).toEqual(graph);
    expect(Object.fromEntries(graph.nodes.map(({ name, rows, runs }) => [name, [rows, runs]]))).toEqual({
      SourceCache: [8, 3],
      filter: [4, 3],
      top: [2, 2],
      asObservableList: [2, 1],
    });
    expect(drawn()).toEqual(['SourceCache filter', 'filter top', 'top asObservableList']);
    expect(inspector.changesOf(nodeOf('filter').id)).toEqual(['remove 8', 'started with 5 rows']);
    expect(inspector.itemsOf(nodeOf('top').id, 1)).toEqual(['{ id: 0, v: 0, g: 0 }']);
  });

  it('has edges through RxJS, shares and views, and one node for a source', () => {
    const shared = list.connect().pipe(
      map((x) => x),
      d.sort(byV),
      d.shareChanges(),
    );
    const view = d.asObservableList(shared);
    d.combineValues({ a: shared.pipe(d.count()), b: view.connect().pipe(d.sum((x) => x.v)) }).subscribe();
    list.connect().pipe(d.reverse()).subscribe();
    expect(drawn()).toEqual([
      'SourceList reverse',
      'SourceList sort',
      'asObservableList sum',
      'count combineValues',
      'shareChanges asObservableList',
      'shareChanges count',
      'sort shareChanges',
      'sum combineValues',
    ]);
    expect(inspector.graph().nodes).toHaveLength(8);
  });

  it('charges each operator with its own time', () => {
    let now = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => now);
    cache
      .connect()
      .pipe(
        d.filter(() => (now += 1) > 0),
        d.transform(() => (now += 100)),
      )
      .subscribe();
    cache.addOrUpdate({ id: 0 });
    expect([nodeOf('filter').ms, nodeOf('transform').ms]).toEqual([expect.closeTo(11), expect.closeTo(1100)]);
  });

  it('has only what was subscribed since it began and still runs, for each inspector', () => {
    const early = d.asObservableCache(cache.connect().pipe(d.filter(isEven)));
    const first = inspector;
    inspector = inspect();
    const late = early.connect().pipe(d.count()).subscribe();
    first.dispose();
    const later = early
      .connect()
      .pipe(d.sum(() => 1))
      .subscribe();
    expect([first.graph().nodes, drawn()]).toEqual([[], ['asObservableCache sum']]);
    late.add(later);
    late.unsubscribe();
    expect(inspector.graph()).toEqual({ nodes: [], edges: [] });
  });

  it('folds the operators of thousands of groups into a few boxes', () => {
    cache.addOrUpdateMany(make(3000));
    const total = (group) => group.connect().pipe(d.filter(isEven), d.count());
    cache
      .connect()
      .pipe(
        d.group((x) => x.id),
        d.transformOn(total),
      )
      .subscribe();
    expect(
      layOut(inspector.graph()).map(({ nodes, column }) => [nodes[0].name, nodes.length, column]),
    ).toEqual([
      ['SourceCache', 1, 0],
      ['group', 1, 1],
      ['filter', 3000, 2],
      ['count', 3000, 3],
      ['transformOn', 1, 4],
    ]);
  });
});

describe('inspecting', () => {
  it('keeps alive no removed item, and no pipeline that was dropped', async () => {
    const refs = (() => {
      cache.connect().pipe(d.filter(isEven), d.top(20, byV), d.toCollection()).subscribe();
      const [item, dropped] = [{ id: 50, v: 2 }, new d.SourceList([{}])];
      cache.addOrUpdate(item);
      cache.remove(50);
      dropped.connect().pipe(d.filter(Boolean)).subscribe();
      inspector.graph();
      return [item, dropped].map((it) => new WeakRef(it));
    })();
    await setImmediate();
    gc();
    expect(refs.map((ref) => ref.deref())).toEqual([undefined, undefined]);
    expect(inspector.graph().nodes).toHaveLength(4);
  });

  it('calls no callback, and reads no clock once it is disposed', () => {
    const test = vi.fn(isEven);
    cache.connect().pipe(d.filter(test)).subscribe();
    inspector.graph();
    expect(test).toHaveBeenCalledTimes(10);
    inspector.dispose();
    const clock = vi.spyOn(performance, 'now');
    cache.connect().pipe(d.count()).subscribe();
    cache.remove(0);
    expect(clock).not.toHaveBeenCalled();
  });
});

describe('explain', () => {
  const stops = (view, keys) => keys.map((key) => inspector.explain(view, key).stoppedAt);

  it.each(['cache', 'list'])('follows a row of a %s through transforms, sorts and windows', (kind) => {
    const view = d.asObservableList(
      (kind === 'cache' ? cache : list).connect().pipe(
        d.transform((x) => ({ v: x.v })),
        map((x) => x),
        d.filter(isEven),
        d.sort(byV),
        d.transform((x) => x.v),
        d.top(3),
        d.transform(String),
        d.filter((text) => text !== '20'),
      ),
    );
    const explain = (id) => inspector.explain(view, kind === 'cache' ? id : (cache.get(id) ?? {}));
    expect([0, 1, 2, 8, 99].map((id) => [explain(id).shown, explain(id).stoppedAt])).toEqual([
      [true, undefined],
      [false, 'filter'],
      [false, 'filter'],
      [false, 'top'],
      [false, kind === 'cache' ? 'SourceCache' : 'SourceList'],
    ]);
    expect(explain(8).text).toMatch(/stops at top: it ranks 5 of 5, outside the window of 3 rows/);
  });

  it('takes a target of bind, a stream or a subscription', () => {
    const [array, target] = [[], new d.ReactiveList()];
    const evens = cache.connect().pipe(d.filter(isEven));
    const streams = [
      evens.pipe(d.bind(array), d.bind(target)),
      evens.pipe(d.shareChanges()),
      evens.pipe(d.keepOpen(), tap()),
      evens.pipe(d.sum((x) => x.v)),
    ];
    const subscriptions = streams.map((stream) => stream.subscribe());
    for (const view of [array, target, ...streams, ...subscriptions])
      expect(stops(view, [0, 1])).toEqual([undefined, 'filter']);
  });

  it('is not misled by the keys of the other side of a join, or of groups', () => {
    const others = new d.SourceCache((x) => x.id, make(2));
    const joined = d.asObservableCache(
      cache.connect().pipe(
        d.filter((x) => x.id !== 1),
        d.innerJoin(
          others.connect(),
          (x) => x.g,
          (a, b) => [a, b],
        ),
      ),
    );
    expect(stops(joined, [0, 1, 2])).toEqual([undefined, 'filter', 'innerJoin']);

    const groups = d.asObservableCache(
      cache.connect().pipe(
        d.filter((x) => x.id !== 1),
        d.group((x) => x.g),
      ),
    );
    const firsts = d.asObservableList(
      groups.connect().pipe(d.mergeManyChanges((g) => g.connect().pipe(d.top(1, byV)))),
    );
    expect(stops(firsts, [0, 1, 3, 4])).toEqual([undefined, 'filter', 'top', undefined]);
    for (const view of [groups.get(0), d.asObservableCache(groups.get(0).connect())])
      expect(stops(view, [3, 4])).toEqual([undefined, 'group']);
  });

  it('names a closed group, a batch, a set operation and a pending result', () => {
    const isOpen = ({ key }) => key === 0;
    const totals = (rows) => rows.pipe(d.count());
    const rows = d.asObservableList(
      cache.connect().pipe(d.groupedRows({ by: [(x) => x.g], isOpen, totals }), d.top(2)),
    );
    expect(stops(rows, [0, 1, 3])).toEqual([undefined, 'groupedRows', 'top']);
    const odd = d.asObservableCache(d.except(cache.connect(), cache.connect().pipe(d.filter(isEven))));
    expect(stops(odd, [0, 1])).toEqual(['except', undefined]);
    const slow = d.asObservableCache(cache.connect().pipe(d.transformAsync(() => NEVER)));
    expect(stops(slow, [0])).toEqual(['transformAsync']);
    const held = d.asObservableCache(cache.connect().pipe(d.batchIf(new BehaviorSubject(true))));
    cache.addOrUpdate({ id: 10, v: 0 });
    expect(stops(held, [0, 10])).toEqual([undefined, 'batchIf']);
  });

  it('does not take a value that a row was turned into for a key', () => {
    const values = d.asObservableList(
      cache.connect().pipe(
        d.sort(byV),
        d.transform((x) => x.v),
      ),
    );
    expect(stops(values, [2, 20])).toEqual([undefined, 'SourceCache']);
    const many = d.asObservableList(
      list.connect().pipe(
        d.transformMany((x) => [x.v]),
        d.top(3),
      ),
    );
    expect(stops(many, [20, 40])).toEqual([undefined, 'top']);
  });

  it('hints at a key of another type, and at a mutation', () => {
    const view = d.asObservableCache(cache.connect().pipe(d.filter(isEven)));
    cache.get(1).v = 0;
    expect(inspector.explain(view, '2').text).toBe(
      'The row "2" is not in SourceCache. It has the key 2, of another type.',
    );
    expect(inspector.explain(view, 1).text).toMatch(/mutated since, and never refreshed/);
  });

  it('refuses a view that it does not watch', () => {
    expect(() => inspector.explain(cache.connect().pipe(d.count()), 1)).toThrow(/not watched/);
    expect(() => inspector.explain(undefined, 1)).toThrow(/expected a view/);
  });
});

describe('findStale', () => {
  const others = new d.SourceCache((x) => x.id, make(2));
  it.each([
    ['filter', () => d.filter((x) => x.v > 0)],
    ['sort', () => d.sort(byV)],
    ['sortBy', () => d.sortBy((x) => x.v)],
    ['top', () => d.top(3, byV)],
    ['virtualize', () => d.virtualize({ offset: 480, size: 40 }, byV)],
    ['scrollWindow', () => d.scrollWindow({ offset: 10, size: 5 }, byV)],
    ['group', () => d.group((x) => x.v)],
    ['groupedRows', () => d.groupedRows({ by: [(x) => x.g, (x) => x.v > 0] })],
    ['treeRows', () => d.treeRows({ parentKeyOf: (x) => (x.v < 0 ? 0 : undefined) })],
    ['sum', () => d.sum((x) => x.v)],
    ['max', () => d.max((x) => x.v)],
    ['distinctValues', () => d.distinctValues((x) => x.v)],
    ['changeKey', () => d.changeKey((x) => x.v)],
    [
      'leftJoin',
      () =>
        d.leftJoin(
          others.connect(),
          (x) => x.v,
          (a) => a,
        ),
    ],
  ])('finds an item that was mutated under %s, until it is refreshed', (operator, operatorOf) => {
    cache.addOrUpdateMany(make(1000));
    cache.connect().pipe(operatorOf()).subscribe();
    expect(inspector.findStale()).toEqual([]);
    const item = Object.assign(cache.get(500), { v: -5 });
    expect(inspector.findStale()).toEqual([{ item, operator }]);
    cache.refresh(500);
    expect(inspector.findStale()).toEqual([]);
  });

  it('finds a mutated key, and both of two neighbours that have changed places', () => {
    list.connect().pipe(d.sort(byV)).subscribe();
    cache.connect().subscribe();
    Object.assign(cache.get(3), { id: 33, v: 45 });
    expect(inspector.findStale().map(({ item, operator }) => `${operator} ${item.id}`)).toEqual([
      'sort 33',
      'sort 4',
      'SourceCache 33',
    ]);
  });
});

it("explains an index's views, and finds what is stale in it", () => {
  using inspector = inspect();
  const cache = new d.SourceCache(
    (x) => x.id,
    [5, 6, 7].map((v, id) => ({ id, v })),
  );
  using index = d.createIndex(cache, { v: (x) => x.v });
  const view = d.asObservableList(
    index.window({ where: { v: { gt: 5 } }, orderBy: [{ v: 'asc' }], size: 1 }),
  );
  expect([0, 1, 2, 3].map((key) => inspector.explain(view, key).text)).toEqual([
    'The row 0 stops at index.window: it does not match the query.',
    'The row 1 reaches asObservableList.',
    'The row 2 stops at index.window: it ranks 2 of 2, outside the window.',
    'The row 3 is not in SourceCache.',
  ]);
  cache.get(0).v = 9;
  expect(inspector.findStale()).toEqual([{ item: cache.get(0), operator: 'createIndex' }]);
});
