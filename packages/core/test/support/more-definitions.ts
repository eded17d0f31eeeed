import * as d from 'deltaset';
import { combineLatest, map, of, scan, take, tap } from 'rxjs';
import { expect } from 'vitest';
import {
  argument,
  comparerFor,
  copyOf,
  itemsOf,
  keepItems,
  like,
  listOf,
  liveView,
  mapItems,
  node,
  predicateFor,
  remembered,
  setOperation,
  unkeyed,
} from './definition.js';

const tokens = new Map();
/** An item that stands for a description: equal descriptions give the same item. */
function token(...parts) {
  const text = JSON.stringify(parts);
  if (!tokens.has(text))
    tokens.set(text, { id: tokens.size % 12, v: tokens.size % 6, uid: 1e8 + tokens.size });
  return tokens.get(text);
}
const stamp = (item) => item && [item.uid, item.v];
const stamps = (items, ordered) => (ordered ? items.map(stamp) : items.map(stamp).sort());
const unchanged = (pairs) => pairs;
const groupsOf = (pairs, keyOf) => {
  const groups = new Map();
  for (const [, item] of pairs) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
};

const windowDefinition = (operator, requestFor, boundsOf) => (context) => {
  const { a, n } = context;
  const [request, requestNow] = argument(context, requestFor);
  const [comparer, now] =
    a.ordered && n % 3 === 0
      ? [undefined, () => () => 0]
      : argument({ ...context, n: n >> 1 }, comparerFor(a));
  const cut = (items) => items.sort(now()).slice(...boundsOf(requestNow(), items.length));
  // The filter drops the changesets that carry only a window, which later operators need not pass on.
  return listOf(a, [operator(request, comparer), d.filter(() => true)], cut);
};

/** A stream of plain values, as a list of one item that describes the value. */
const scalar = (operatorFor, plain) => (context) => {
  const { a } = context;
  const describe = (value) => [token('value', typeof value === 'number' ? value.toPrecision(9) : value)];
  const stream = a.stream.pipe(
    operatorFor(context),
    d.switchChanges((value) =>
      of(d.diffList([], describe(value))).pipe(map((c) => ({ ...c, initial: true }))),
    ),
  );
  return node('list', stream, () => unkeyed(describe(plain(itemsOf(a).map(weight), context))), true);
};
const weight = (item) => item.v * 0.25 + item.id;
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const orNothing = (plain) => (values) => (values.length > 0 ? plain(values) : undefined);

/** Any node as a cache, and a cache to join it with. */
const asCache = (a) =>
  a.kind === 'cache'
    ? a
    : node('cache', a.stream.pipe(d.addKey((x) => x.uid)), () => [
        ...new Map(itemsOf(a).map((x) => [x.uid, x])),
      ]);
const lookupTable = ({ nodes, n }) => nodes.filter(({ kind }) => kind === 'cache').at(n % 3 ? -1 : 0);
const foreignKey = (item) => (item.v === 5 ? null : (item.v + item.id) % 12);
const owner = (item) => foreignKey(item) ?? 'no one';
const pair = (left, right) => token('pair', stamp(left), stamp(right));
const family = (left, rights) => token('family', stamp(left), stamps([...rights], false));

const joinDefinition = (join, keepsUnmatched) => (context) => {
  const right = lookupTable(context);
  return like(context.a, [join(right.stream, foreignKey, pair)], (pairs) => {
    const matches = new Map(right.expected());
    return mapItems((x) => pair(x, matches.get(foreignKey(x))))(
      keepItems((x) => keepsUnmatched || matches.has(foreignKey(x)))(pairs),
    );
  });
};

const joinManyDefinition = (join, keepsLeft, keepsRight) => (context) => {
  const left = lookupTable(context);
  return node('cache', left.stream.pipe(join(context.a.stream, owner, family)), () => {
    const [lefts, rights] = [new Map(left.expected()), groupsOf(context.a.expected(), owner)];
    return [...new Set([...lefts.keys(), ...rights.keys()])]
      .filter((key) => (keepsLeft || rights.has(key)) && (keepsRight || lefts.has(key)))
      .map((key) => [key, family(lefts.get(key), rights.get(key) ?? [])]);
  });
};

/** Checks a side effect against the content of the stream that it passes on. */
const tracking =
  (operatorsFor) =>
  ({ a }) => {
    const operator = (source) => {
      const held = new Map();
      const count = (step) => (item) => held.set(item, (held.get(item) ?? 0) + step);
      let state = a.kind === 'list' ? [] : new Map();
      const check = (changeSet) => {
        state = d.applyChanges(state, changeSet);
        const tracked = [...held].flatMap(([item, times]) => Array(times).fill(item.uid));
        expect(tracked.sort().join()).toBe(
          [...state.values()]
            .map(({ uid }) => uid)
            .sort()
            .join(),
        );
      };
      return source.pipe(...operatorsFor(count(1), count(-1)), tap(check));
    };
    return like(a, [(source) => of(source).pipe(d.switchChanges(operator))], unchanged);
  };

const childrenOf = (item) => [[], [liveView(item)], [item, copyOf(item), item]][item.v % 3];
const parentKey = (item, key) => (item.v % 3 ? key - item.v : undefined);
const moduloKey = (n) => (item) => (item.v + (n >> 3) * item.id) % (2 + ((n >> 1) % 4));

export const moreDefinitions = {
  page: windowDefinition(
    d.page,
    (n) => ({ page: 1 + ((n >> 1) % 5), size: n % 11 ? 1 + (n % 7) : 30 }),
    ({ page, size }, length) =>
      [0, size].map((edge) => edge + size * Math.min(page - 1, Math.max(0, Math.ceil(length / size) - 1))),
  ),
  virtualize: windowDefinition(
    d.virtualize,
    (n) => ({ offset: n % 13 ? (n >> 1) % 9 : 60, size: n % 7 }),
    ({ offset, size }) => [offset, offset + size],
  ),
  reverse: ({ a }) => listOf(a, [d.reverse()], (items) => items.reverse(), a.ordered),
  removeKey: ({ a }) => listOf(a, [d.removeKey()], unchanged, a.ordered),
  addKey({ a, n }) {
    const keyOf = a.ordered ? moduloKey(n) : (item) => item.uid * 10 + item.v;
    const operator = (a.kind === 'list' ? d.addKey : d.changeKey)(keyOf);
    return node('cache', a.stream.pipe(operator), () => [
      ...new Map(itemsOf(a).map((item) => [keyOf(item), item])),
    ]);
  },
  transformMany: ({ a }) =>
    listOf(a, [d.transformMany(childrenOf)], (items) => items.flatMap(childrenOf), a.ordered),
  'transformMany of live collections'({ a, nodes }) {
    const few = (item) => item.uid % 8 === 0;
    const live = (item) => (few(item) ? nodes[item.v % 4].source : []);
    const plain = (item) => (few(item) ? itemsOf(nodes[item.v % 4]) : []);
    const sample = (item) => item.uid % 4 === 0;
    return listOf(
      a,
      [d.transformMany(live), d.filter(sample)],
      (items) => items.flatMap(plain).filter(sample),
      false,
    );
  },
  distinctValues({ a }) {
    const valueOf = (item) => token('distinct', item.v);
    return like(
      { ...a, ordered: false },
      [d.distinctValues(valueOf), ...(a.kind === 'cache' ? [d.changeKey((x) => x.uid)] : [])],
      (pairs) =>
        [...groupsOf(pairs, valueOf).keys()].map((value) => [
          a.kind === 'cache' ? value.uid : undefined,
          value,
        ]),
    );
  },
  filterOn: ({ a, control }) =>
    like(a, [d.filterOn((item) => control.pipe(map((n) => predicateFor(n)(item))))], (pairs) =>
      keepItems(predicateFor(control.value))(pairs),
    ),
  transformOn({ a, nodes }) {
    const project = (item) =>
      nodes[0].source.countChanged.pipe(map((count) => copyOf(item, (item.v + count) % 6)));
    return like(
      a,
      [d.transformOn(project, { onRefresh: true })],
      mapItems((item) => copyOf(item, (item.v + itemsOf(nodes[0]).length) % 6)),
    );
  },
  'transform with onError'({ a }) {
    const project = (item) => (item.v === 3 ? JSON.parse('') : copyOf(item));
    return like(a, [d.transform(project, { onRefresh: true, onError() {} })], (pairs) =>
      mapItems(copyOf)(keepItems(({ v }) => v !== 3)(pairs)),
    );
  },
  'transform with update'({ a }) {
    const operators = [
      d.transform((item) => ({ item }), { update: (box, item) => (box.item = item) }),
      d.transform((box) => box.item, { onRefresh: true }),
    ];
    return like(a, operators, unchanged);
  },
  ignoreReplaces: ({ a }) =>
    like(
      a,
      [
        d.transform(({ v }) => ({ v }), { onRefresh: true }),
        d.ignoreReplaces((x, y) => x.v === y.v),
        d.transform(({ v }) => token('v', v)),
      ],
      mapItems(({ v }) => token('v', v)),
    ),
  transformToTree(context) {
    const a = asCache(context.a);
    const keyed = d.transform(
      (item) => remembered(item, `parent ${item.v}`, (uid) => ({ ...item, uid, key: item.uid })),
      { onRefresh: true },
    );
    const subtree = (tree) =>
      tree.children.connect().pipe(
        d.transformOn(subtree),
        d.toCollection(),
        map((below) => token(tree.key, stamps([...below], false))),
      );
    const stream = a.stream.pipe(
      keyed,
      d.changeKey((x) => x.key),
      d.transformToTree((x) => parentKey(x, x.key)),
      d.transformOn(subtree),
    );
    return node('cache', stream, () => {
      const byKey = new Map(itemsOf(a).map((item) => [item.uid, item]));
      const under = groupsOf(byKey, (x) => (byKey.has(parentKey(x, x.uid)) ? parentKey(x, x.uid) : 'root'));
      const plain = ({ uid }) => token(uid, stamps((under.get(uid) ?? []).map(plain), false));
      return (under.get('root') ?? []).map((item) => [item.uid, plain(item)]);
    });
  },
  group(context) {
    const { a } = context;
    const [keyOf, now] = argument(context, moduloKey);
    const summary = (group) =>
      combineLatest([of(group), group.connect().pipe(d.toCollection())]).pipe(
        tap(([{ items, count }, emitted]) =>
          expect(count === emitted.length && items.every((x, i) => x === emitted[i])).toBe(true),
        ),
        map(([, items]) => token('group', stamps([...items], a.ordered))),
      );
    return node('cache', a.stream.pipe(d.group(keyOf), d.transformOn(summary)), () =>
      [...groupsOf(a.expected(), now())].map(([key, items]) => [
        key,
        token('group', stamps(items, a.ordered)),
      ]),
    );
  },
  groupSnapshots({ a, n }) {
    const summary = (items) => token('group', stamps([...items], a.ordered));
    return node(
      'cache',
      a.stream.pipe(
        d.groupSnapshots(moduloKey(n)),
        d.transform(({ items }) => summary(items)),
      ),
      () => [...groupsOf(a.expected(), moduloKey(n))].map(([key, items]) => [key, summary(items)]),
    );
  },
  'group, and mergeManyChanges back'(context) {
    const [keyOf] = argument(context, moduloKey);
    return like(
      { ...context.a, ordered: false },
      [d.group(keyOf), d.mergeManyChanges((group) => group, context.a.kind)],
      unchanged,
    );
  },
  mergeManyChanges({ a, nodes }) {
    const few = d.filter((item) => item.uid % 8 < 2);
    const chosen = () => itemsOf(a).filter((item) => item.uid % 8 < 2);
    const innerOf = (item) => nodes[(item.uid % 2) * 2 + (a.ordered ? 1 : 0)];
    const stream = a.stream.pipe(
      few,
      d.mergeManyChanges((item) => innerOf(item).stream, a.ordered ? 'cache' : 'list'),
    );
    return a.ordered
      ? node('cache', stream, () => setOperation('or', chosen().map(innerOf)))
      : node(
          'list',
          stream.pipe(d.filter((x) => x.uid % 4 === 0)),
          () => keepItems((x) => x.uid % 4 === 0)(chosen().flatMap((item) => innerOf(item).expected())),
          false,
        );
  },
  innerJoin: joinDefinition(d.innerJoin, false),
  leftJoin: joinDefinition(d.leftJoin, true),
  rightJoin(context) {
    const left = lookupTable(context);
    const operator = (right) => left.stream.pipe(d.rightJoin(right, foreignKey, pair));
    return like(context.a, [operator], (pairs) => {
      const matches = new Map(left.expected());
      return mapItems((x) => pair(matches.get(foreignKey(x)), x))(pairs);
    });
  },
  fullJoin(context) {
    const [left, right] = [context.a, lookupTable(context)].map(asCache);
    const name = (side, key) => `${side}:${JSON.stringify(key)}`;
    return node('cache', left.stream.pipe(d.fullJoin(right.stream, foreignKey, pair)), () => {
      const [matches, referred] = [new Map(right.expected()), new Set(itemsOf(left).map(foreignKey))];
      return [
        ...left.expected().map(([key, x]) => [name('left', key), pair(x, matches.get(foreignKey(x)))]),
        ...right
          .expected()
          .filter(([key]) => !referred.has(key))
          .map(([key, x]) => [name('right', key), pair(undefined, x)]),
      ];
    });
  },
  innerJoinMany: joinManyDefinition(d.innerJoinMany, false, false),
  leftJoinMany: joinManyDefinition(d.leftJoinMany, true, false),
  rightJoinMany: joinManyDefinition(d.rightJoinMany, false, true),
  fullJoinMany: joinManyDefinition(d.fullJoinMany, true, true),
  count: scalar(
    () => d.count(),
    (values) => values.length,
  ),
  isEmpty: scalar(
    () => d.isEmpty(),
    (values) => values.length === 0,
  ),
  sum: scalar(() => d.sum(weight), total),
  avg: scalar(
    () => d.avg(weight),
    orNothing((values) => total(values) / values.length),
  ),
  min: scalar(
    () => d.min(weight),
    orNothing((values) => Math.min(...values)),
  ),
  max: scalar(
    () => d.max(weight),
    orNothing((values) => Math.max(...values)),
  ),
  stdDev: scalar(
    () => d.stdDev(weight),
    orNothing((xs) =>
      Math.sqrt(
        total(xs.flatMap((x) => xs.map((y) => (x - y) ** 2))) / (2 * xs.length * Math.max(1, xs.length - 1)),
      ),
    ),
  ),
  aggregate: scalar(
    () => d.aggregate(weight, { seed: 0, add: (t, x) => t + x * x, remove: (t, x) => t - x * x }),
    (values) => total(values.map((x) => x * x)),
  ),
  trueForAll: scalar(
    () => d.trueForAll((item) => weight(item) > 1),
    (values) => values.every((x) => x > 1),
  ),
  trueForAny: scalar(
    ({ control }) => d.trueForAny((item) => control.pipe(map((n) => weight(item) < n % 4))),
    (values, { control }) => values.some((x) => x < control.value % 4),
  ),
  changeStats: scalar(
    () => (s) =>
      s.pipe(
        d.changeStats(),
        map(({ adds, removes }) => adds - removes),
      ),
    (values) => values.length,
  ),
  watch({ a, n }) {
    const cache =
      a.kind === 'cache' ? a : node('cache', a.stream.pipe(d.addKey((x) => x.uid)), asCache(a).expected);
    const watched = () => (s) => s.pipe(d.watch(n % 12), map(stamp));
    return scalar(watched, () => stamp(new Map(cache.expected()).get(n % 12)))({ a: cache });
  },
  'onItemAdded, onItemRemoved and onItemReplaced': tracking((enter, leave) => [
    d.onItemAdded(enter),
    d.onItemReplaced((item, previous) => [enter(item), leave(previous)]),
    d.onItemRemoved(leave),
  ]),
  subscribeMany: tracking((enter, leave) => [d.subscribeMany((item) => (enter(item), () => leave(item)))]),
  itemChanges: scalar(
    () => (source) => {
      const growth = ({ reason }) => (reason === 'add' ? 1 : -1);
      const tally = scan((count, changes) => count + total(changes.map(growth)), -1);
      // One more item makes sure that there is a first event.
      const extra = new d.SourceList([token('extra')]).connect().pipe(take(1));
      return d.mergeChanges(source.pipe(d.removeKey()), extra).pipe(d.itemChanges('add', 'remove'), tally);
    },
    (values) => values.length,
  ),
  disposeMany: ({ a }) =>
    like(a, [d.disposeMany(), d.onItemRefreshed(() => {}), d.logChanges('', () => {})], unchanged),
  autoRefreshOn: ({ a, control }) =>
    like(
      a,
      [d.autoRefreshOn(() => control), d.filter((item) => predicateFor(control.value)(item))],
      (pairs) => keepItems(predicateFor(control.value))(pairs),
    ),
  'batchIf, while not paused': ({ a, control }) =>
    like(a, [d.batchIf(control.pipe(map(() => false)))], unchanged),
  'expireAfter, of some at once'({ a }) {
    const lasts = (item) => item.uid % 3 > 0;
    return like(a, [d.expireAfter((item) => (lasts(item) ? undefined : 0))], keepItems(lasts));
  },
  'limitSizeTo, above the size': ({ a }) => like(a, [d.limitSizeTo(1e6)], unchanged),
};
