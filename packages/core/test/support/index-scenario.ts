// Random views of an index under random edits, each checked after every step against a plain reading of its query.
import * as d from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import { BehaviorSubject, map } from 'rxjs';
import { expect } from 'vitest';
import { collect } from './collect.js';
import { groupedRowsOf, groupsOf, textOfRow, totalsOf } from './plain-groups.js';
import { comparerOf, facetsOf, matches, nameOf } from './plain-query.js';
import { FIELDS, randomQueries } from './random-queries.js';
import { randomFrom } from './seeded.js';

export const SOURCES = {
  'a cache': (cache) => cache.connect(),
  changesets: (cache) => cache.connect().pipe(map((x) => x)),
  'a filter': (cache) => cache.connect().pipe(d.filter((x) => x.owner % 5 > 0)),
  'a join': (cache, owners) =>
    cache.connect().pipe(
      d.innerJoin(
        owners.connect(),
        (x) => x.owner % 7,
        (x, owner) => ({ ...x, word: owner.word }),
      ),
    ),
};

const expectIdentical = (actual, expected) => {
  if (actual.length !== expected.length || actual.some((item, i) => item !== expected[i]))
    expect([...actual]).toBe(expected);
};

const expectEqual = (actual, expected) => expect([...actual]).toEqual(expected);

const only = (...names) => map((query) => Object.fromEntries(names.map((name) => [name, query[name]])));

/** Checks the `window` of a view on so many rows, and gives the ranks that it is to show. */
function ranksOf(view, { size, anchor, offset: asked }, total) {
  const { window } = view.changeSets.at(-1);
  const offset = anchor === 'end' ? Math.max(0, total - size) : anchor === undefined ? asked : window.offset;
  expect(window).toEqual({ offset, size, total });
  return [offset, offset + size];
}

/** Follows a row by a bookmark, and checks what the finder says against all rows. */
function checkWholeFinder(view, isSameRow) {
  let [mark, calls] = [undefined, 0];
  return (rows) => {
    const { finder, window } = view.changeSets.at(-1);
    if (!finder) return;
    if (mark?.isPresent) expect(rows.findIndex((row) => isSameRow(row, mark.item))).toBe(mark.index);
    if (++calls % 4 > 0 || view.items.length === 0) return;
    const [shownAt, wanted] = [calls % view.items.length, rows[(calls * 7) % rows.length]];
    mark?.release();
    mark = finder.mark(shownAt);
    expect(finder.findIndex((row) => isSameRow(row, wanted))).toBe(rows.indexOf(wanted));
    const at = window.offset + shownAt;
    const { depth } = rows[at];
    if (depth === undefined) return;
    const over = Array.from({ length: depth }, (_, n) =>
      rows.findLastIndex((row, i) => i < at && row.depth === n),
    );
    expect(
      finder.ancestorsOf(shownAt, (row) => row.depth).map(({ item, index }) => [textOfRow(item), index]),
    ).toEqual(over.map((index) => [textOfRow(rows[index]), index]));
    const start = (over.at(-1) ?? -1) + 1;
    const end = rows.findIndex((row, i) => i > at && row.depth < depth);
    const siblings = rows.slice(start, end < 0 ? undefined : end).filter((row) => row.depth === depth);
    expect(finder.placeOf(shownAt)).toEqual({ position: siblings.indexOf(rows[at]), count: siblings.length });
  };
}

/** A remote window's finder knows only the window's rows, and the headers above them. */
function checkHeadersAbove(view) {
  return (rows) => {
    const { finder, window } = view.changeSets.at(-1);
    const depth = (view.items[0] && rows[window.offset].depth) ?? 0;
    if (depth === 0) return;
    const over = Array.from({ length: depth }, (_, n) =>
      rows.findLastIndex((row, i) => i < window.offset && row.depth === n),
    );
    expect(
      finder.ancestorsOf(0, (row) => row.depth).map(({ item, index }) => [textOfRow(item), index]),
    ).toEqual(over.map((index) => [textOfRow(rows[index]), index]));
  };
}

const LOCAL = { expectSame: expectIdentical, finderCheck: checkWholeFinder };
const REMOTE = { expectSame: expectEqual, finderCheck: checkHeadersAbove };

/** Each opens a view, and gives its emissions and a check against the matching [key, item] pairs. */
const VIEWS = {
  window(index, query, { expectSame }) {
    const queries = query.pipe(only('where', 'orderBy', 'offset', 'size', 'anchor'));
    const view = record(index.window(queries).pipe(validateChanges()));
    const check = (pairs) =>
      expectSame(
        view.items,
        pairs
          .sort(comparerOf(FIELDS, query.value.orderBy))
          .slice(...ranksOf(view, query.value, pairs.length))
          .map(([, item]) => item),
      );
    return { view, emissions: view.changeSets, check };
  },
  aggregate(index, query) {
    const view = collect(index.aggregate(query.pipe(only('where', 'totals'))));
    const check = (pairs) => {
      const totals = totalsOf(
        FIELDS,
        pairs.map(([, item]) => item),
        query.value.totals,
      );
      expect(textOfRow(view.values.at(-1))).toBe(textOfRow({ count: pairs.length, totals }));
    };
    return { view, emissions: view.values, check };
  },
  groupBy(index, query, { finderCheck }) {
    const ofGroups = (given) => ({ ...given, orderBy: given.groupOrderBy });
    const queries = query.pipe(
      map(ofGroups),
      only('by', 'where', 'totals', 'orderBy', 'offset', 'size', 'anchor'),
    );
    const view = record(index.groupBy(queries).pipe(validateChanges()));
    const checkFinder = finderCheck(view, (a, b) => textOfRow(a) === textOfRow(b));
    const check = (pairs) => {
      const groups = groupsOf(FIELDS, pairs, ofGroups(query.value));
      const showing = groups.slice(...ranksOf(view, query.value, groups.length));
      expect(view.items.map(textOfRow)).toEqual(showing.map(textOfRow));
      checkFinder(groups);
    };
    return { view, emissions: view.changeSets, check };
  },
  groupedWindow(index, query, { expectSame, finderCheck }) {
    const view = record(index.groupedWindow(query).pipe(validateChanges()));
    const checkFinder = finderCheck(view, (a, b) => a.item === b.item && textOfRow(a) === textOfRow(b));
    const check = (pairs) => {
      const rows = groupedRowsOf(FIELDS, pairs, query.value);
      const showing = rows.slice(...ranksOf(view, query.value, rows.length));
      expect(view.items.map(textOfRow)).toEqual(showing.map(textOfRow));
      expectSame(
        view.items.map(({ item }) => item),
        showing.map(({ item }) => item),
      );
      checkFinder(rows);
    };
    return { view, emissions: view.changeSets, check };
  },
  connect(index, query, { expectSame }) {
    // A later operator that remembers something shows whether each change has reached it.
    const stream = index.connect(query.pipe(map(({ where }) => where)));
    const [view, sorted] = [
      record(stream.pipe(validateChanges())),
      record(stream.pipe(d.sortBy((x) => x.owner))),
    ];
    const check = (pairs) => {
      expectSame(
        [view.state.size, ...pairs.map(([key]) => view.state.get(key))],
        [pairs.length, ...pairs.map(([, item]) => item)],
      );
      expectSame(
        sorted.items.map((x) => x.owner),
        pairs.map(([, x]) => x.owner).sort((a, b) => a - b),
      );
    };
    return { view, emissions: view.changeSets, check };
  },
  count(index, query) {
    const view = collect(index.count(query.pipe(map(({ where }) => where))));
    return { view, emissions: view.values, check: (pairs) => expect(view.values.at(-1)).toBe(pairs.length) };
  },
  countBy(index, query, { field }) {
    const view = record(index.countBy(field, query.pipe(map(({ where }) => where))).pipe(validateChanges()));
    const check = (pairs) =>
      expect(view.items.map(({ key, count }) => `${nameOf(key)}: ${count}`).sort()).toEqual(
        facetsOf(
          FIELDS,
          pairs.map(([, item]) => item),
          field,
        ),
      );
    return { view, emissions: view.changeSets, check };
  },
};

export const ROW_VIEWS = ['window', 'window', 'window', 'connect', 'count', 'countBy'];
export const GROUP_VIEWS = ['aggregate', 'groupBy', 'groupBy', 'groupedWindow', 'groupedWindow', 'window'];

export function runIndexScenario(seed, source, size, kinds) {
  for (const check of indexScenario(seed, source, size, kinds)) check();
}

/**
 * Gives a check after each step.
 * @param serve If given, it makes a remote index of the local one, and each check holds once the answers have arrived.
 */
export function* indexScenario(seed, source, size, kinds, serve?) {
  const random = randomFrom(seed);
  const make = randomQueries(random);
  const keyFor = make.one([(n) => n, (n) => `${(n * 7919) % 10_007}-key`, (n) => (n % 2 ? n / 2 : `é${n}`)]);
  const items = (count) => Array.from({ length: count }, () => make.item(keyFor(random(2 * size))));
  const cache = new d.SourceCache((x) => x.id, items(random(4) ? size : 0));
  const owners = new d.SourceCache((x) => x.id, [0, 1, 2, 3, 4, 5].map(make.item));
  const stream = SOURCES[source](cache, owners).pipe(
    random(2) || source === 'a join' ? d.shareChanges() : (s) => s,
  );
  const [index, truth] = [d.createIndex(stream, FIELDS), d.asObservableCache(stream)];

  const queried = serve?.(index) ?? index;

  const position = () => make.one([0, 0, 0, random(10), random(size)]);
  const request = (offset = position()) => ({
    offset,
    size: make.one([0, 1, 5, 20, 20, 300]),
    anchor: make.one([undefined, undefined, undefined, 'end', offset + 1]),
  });
  const hasGroups = kinds === GROUP_VIEWS;
  // As on a dashboard, the views share some conditions, and a step changes one.
  const shared = [make.where(), { number: { gte: -10 } }, { owner: { lt: 100 } }];
  const where = () =>
    hasGroups && random(2) ? { AND: [make.one(shared), { number: { lt: 100 + random(30) } }] } : make.where();
  const grouping = (given = { by: make.by(), totals: make.totals() }) =>
    hasGroups ? { ...given, groupOrderBy: make.groupOrderBy(given) } : {};
  const views = [];
  const open = () => {
    const query = new BehaviorSubject({
      where: where(),
      orderBy: make.orderBy(),
      ...request(),
      ...grouping(),
    });
    const scope = random(4) ? {} : make.where();
    const kind = make.one(kinds);
    views.push({
      query,
      scope,
      seen: 1,
      ...VIEWS[kind](queried.within(scope), query, { field: make.field(), ...(serve ? REMOTE : LOCAL) }),
    });
  };
  const anItem = () =>
    make.one(
      make
        .one(views)
        .view.items?.map((x) => x.item ?? x)
        .filter((x) => 'id' in x) ?? [],
    ) ?? make.one(cache.items);
  const withItem = (act) => () => {
    const item = cache.get((random(2) ? anItem() : make.one(cache.items))?.id ?? -1);
    if (item) act(item, make.field());
  };
  const replace = withItem((item, name) => cache.addOrUpdate({ ...item, [name]: make.value(name) }));
  const remove = withItem((item) => cache.remove(item.id));
  const reversible = [
    ...[replace, replace, replace, replace, remove, remove],
    () => cache.addOrUpdateMany(items(make.one([1, 1, 3, 12, size]))),
    () => owners.addOrUpdate(make.item(random(7))),
    () => random(4) || cache.removeWhere(() => random(20) > 0),
    () => cache.edit(() => Array.from({ length: 30 }, remove)),
  ];
  const mutate = withItem((item, name) => {
    if (name === 'date' && +item.date > 0) item[name].setTime(+make.value('date'));
    else if (name === 'labels') item.labels.push('ui');
    else item[name] = make.value(name);
    cache.refresh(item.id);
  });
  const steer = () => {
    const { query, view } = make.one(views);
    const { offset, by, totals, except = [] } = query.value;
    const paths = view.items?.flatMap(({ type, path }) => (type === 'group' ? [path] : [])) ?? [];
    const ofGroups = () => [
      { where: where() },
      grouping(),
      grouping({ by, totals }),
      grouping({ by, totals: make.totals() }),
      { by: make.always(by) },
      { open: random(3) > 0, except: [] },
      { except: [...except.slice(random(2)), make.one(paths) ?? []] },
    ];
    query.next({
      ...query.value,
      ...make.one([
        ...(hasGroups ? ofGroups() : []),
        { where: where() },
        { orderBy: make.orderBy() },
        request(),
        request(offset + random(30)),
      ]),
    });
  };
  const rollBack = () =>
    expect(() => d.transaction(() => (make.one(reversible)(), cache.update('missing', () => {})))).toThrow(
      RangeError,
    );

  for (let n = 0; n < 5; n++) open();
  for (let step = 0; step < 30; step++) {
    d.transaction(() => {
      for (let n = make.one([1, 1, 1, 4]); n > 0; n--)
        make.one([...reversible, mutate, mutate, steer, steer, steer, rollBack])();
      if (step % 10 === 9) open();
    });
    const all = truth.keys().map((key) => [key, truth.get(key)]);
    yield () => {
      for (const each of views) {
        if (each.view.error) throw each.view.error;
        each.check(
          all.filter(
            ([, item]) => matches(FIELDS, item, each.scope) && matches(FIELDS, item, each.query.value.where),
          ),
        );
        if (!serve) expect(each.emissions.length - each.seen).toBeLessThanOrEqual(1);
        each.seen = each.emissions.length;
      }
    };
  }
  index.dispose();
  if (!serve) expect(views.map(({ view }) => view.completed)).not.toContain(false);
}
