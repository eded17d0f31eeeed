import * as d from 'deltaset';
import { map } from 'rxjs';
import { argument, comparerFor, itemsOf, listOf, node, predicateFor, unkeyed } from './definition.js';
import { asCache, token } from './summaries.js';

const LEVELS = [(x) => x.v % 2, (x) => x.id % 3, (x) => x.v % 3];
const levelsFor = (n) => [[0], [1, 2], [0, 1], [], [2, 0, 1]][n % 5].map((i) => LEVELS[i]);
const opensFor = (n) => (group) => (group.path.reduce((sum, key) => sum + key, n) + group.depth) % 4 > 0;
const groupOrderFor = (n) => [() => 0, (a, b) => b.totals - a.totals, (a, b) => a.count - b.count][n % 3];
const weightFor = (n) => (x) => x.v + (n % 2);

export function plainGroupedRows(items, { by, comparer, groupComparer, isOpen, weight }, path = []) {
  const depth = path.length;
  if (depth === by.length) return items.sort(comparer).map((item) => ({ type: 'item', item, depth }));
  const groups = [...new Set(items.map(by[depth]))].map((key) => {
    const own = items.filter((item) => by[depth](item) === key);
    const totals = own.reduce((sum, item) => sum + weight(item), 0);
    return [{ type: 'group', key, path: [...path, key], depth, count: own.length, totals }, own];
  });
  const options = { by, comparer, groupComparer, isOpen, weight };
  return groups
    .sort(([a], [b]) => groupComparer(a, b) || a.key - b.key)
    .flatMap(([header, own]) => [
      { ...header, isOpen: isOpen(header) },
      ...(isOpen(header) ? plainGroupedRows(own, options, header.path) : []),
    ]);
}

/** `entries` are [key, item] in order of arrival. */
export function plainTreeRows(entries, { parentKeyOf, comparer, isOpen, filter }) {
  const [byKey, keys] = [new Map(entries), entries.map(([key]) => key)];
  const named = (key) => (byKey.has(parentKeyOf(byKey.get(key))) ? parentKeyOf(byKey.get(key)) : undefined);
  const parentOf = (key) => {
    const seen = new Set();
    let each = key;
    for (; each !== undefined && !seen.has(each); each = named(each)) seen.add(each);
    return each === key && keys.find((other) => seen.has(other)) === key ? undefined : named(key);
  };
  const parents = new Map(keys.map((key) => [key, parentOf(key)]));
  const children = new Map([undefined, ...keys].map((key) => [key, []]));
  for (const key of keys) children.get(parents.get(key)).push(key);
  const under = (parent) =>
    children.get(parent).filter((key) => filter(byKey.get(key)) || under(key).length > 0);
  const rowsUnder = (parent, depth) =>
    under(parent)
      .sort((a, b) => comparer(byKey.get(a), byKey.get(b)))
      .flatMap((key) => {
        const [item, hasChildren] = [byKey.get(key), under(key).length > 0];
        const row = {
          type: 'item',
          key,
          item,
          depth,
          hasChildren,
          isOpen: hasChildren && isOpen({ key, item, depth }),
        };
        return [row, ...(row.isOpen ? rowsUnder(key, depth + 1) : [])];
      });
  return rowsUnder(undefined, 0);
}

const nameOf = ({ type, item, depth, path, count, totals, hasChildren, isOpen }) =>
  token(
    'row',
    type === 'group'
      ? `${path} ${depth} ${count} ${totals}`
      : `${item.uid} ${depth} ${hasChildren} ${isOpen}`,
  );

/** Each option is fixed or live by a bit of its own: what to pass, and the values now. */
function optionsOf(context, makers) {
  const pairs = Object.entries(makers).map(([name, make], i) => [
    name,
    argument({ ...context, n: context.n >> i }, make),
  ]);
  const pick = (read) => Object.fromEntries(pairs.map(([name, pair]) => [name, read(pair)]));
  return [pick(([given]) => given), () => pick(([, now]) => now())];
}

export const tableDefinitions = {
  groupedRows(context) {
    const [{ weight, ...given }, now] = optionsOf(context, {
      isOpen: opensFor,
      comparer: comparerFor(context.a),
      by: levelsFor,
      groupComparer: groupOrderFor,
      weight: weightFor,
    });
    const summing = (valueOf) => (rows) => rows.pipe(d.sum(valueOf));
    const totals = weight.pipe ? weight.pipe(map(summing)) : summing(weight);
    return listOf(context.a, [d.groupedRows({ ...given, totals }), d.transform(nameOf)], (items) =>
      plainGroupedRows(items, now()).map(nameOf),
    );
  },
  treeRows(context) {
    const a = asCache(context.a);
    const byUid = a.stream.pipe(d.changeKey((x) => x.uid));
    const [given, now] = optionsOf(context, {
      isOpen:
        (n) =>
        ({ key, depth }) =>
          (key + depth + n) % 5 > 0,
      filter: (n) => (n % 3 ? predicateFor(n) : () => true),
      comparer: comparerFor(a),
      parentKeyOf: (n) => (x) => (x.v > n % 2 ? x.uid - x.v : undefined),
    });
    const entries = () => [...new Map(itemsOf(a).map((x) => [x.uid, x]))];
    return node(
      'list',
      byUid.pipe(d.treeRows(given), d.transform(nameOf)),
      () => unkeyed(plainTreeRows(entries(), now()).map(nameOf)),
      true,
    );
  },
  scrollWindow(context) {
    const [request, now] = argument(context, (n) => ({
      offset: n % 9,
      size: n % 7,
      anchor: n % 2 ? 'end' : undefined,
    }));
    const comparer = comparerFor(context.a)(context.n);
    return listOf(context.a, [d.scrollWindow(request, comparer), d.filter(() => true)], (items) => {
      const { offset, size, anchor } = now();
      const start = anchor ? Math.max(0, items.length - size) : offset;
      return items.sort(comparer).slice(start, start + size);
    });
  },
};
