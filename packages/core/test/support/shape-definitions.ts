import * as d from 'deltaset';
import { combineLatest, map, of, tap } from 'rxjs';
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
} from './definition.js';
import { asCache, groupsOf, moduloKey, stamps, token, unchanged } from './summaries.js';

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

const childrenOf = (item) => [[], [liveView(item)], [item, copyOf(item), item]][item.v % 3];
const parentKey = (item, key) => (item.v % 3 ? key - item.v : undefined);

export const shapeDefinitions = {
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
};
