// What totals and groups mean, read plainly. It shares nothing with the index but `ascending`.
import { ascending, compareBy, descending } from 'deltaset';
import { comparerOf, definitionOf, isBlank, kindOf, nameOf } from './plain-query.js';

const SCALE = 1100n;

/** A finite number as a whole number of 2 ** -SCALE. */
function scaled(value) {
  if (typeof value === 'bigint') return value << SCALE;
  let halvings = 0n;
  for (; !Number.isInteger(value); halvings++) value *= 2;
  return BigInt(value) << (SCALE - halvings);
}

/** Rounded once, by the engine's own parser, from all of the sum's decimal digits. */
export function exactSum(values) {
  const infinite = values.filter((v) => v === Infinity || v === -Infinity);
  if (infinite.length > 0) return infinite.reduce((a, b) => a + b);
  if (values.every((v) => Number.isInteger(2 * Number(v)) && Math.abs(Number(v)) < 2 ** 30))
    return values.reduce((sum, v) => sum + Number(v), 0);
  return Number(`${values.reduce((sum, v) => sum + scaled(v), 0n) * 5n ** SCALE}e-${SCALE}`);
}

const KINDS = ['number', 'string', 'boolean', 'date', 'object'];
const natural = ascending((v) => v);

function totalOf(fields, items, total) {
  const [[kind, name]] = Object.entries(total);
  const { of, compare } = definitionOf(fields[name]);
  const values = items.flatMap((item) => of(item)).filter((v) => !isBlank(v));
  if (kind === 'distinct') return new Set(values.map(nameOf)).size;
  if (kind === 'sum') return exactSum(values);
  if (values.length === 0) return undefined;
  if (kind === 'avg') return exactSum(values) / values.length;
  const order = compareBy(
    ascending((v) => v, { compare }),
    natural,
  );
  return values.reduce((best, v) => (order(v, best) * (kind === 'max' ? 1 : -1) > 0 ? v : best));
}

export const totalsOf = (fields, items, totals = {}) =>
  Object.fromEntries(Object.entries(totals).map(([name, total]) => [name, totalOf(fields, items, total)]));

const levelOf = (level) => (typeof level === 'string' ? { field: level } : level);

/** The groups of one level, in no order. */
function split(fields, pairs, level, path) {
  const { field, step, always = [] } = levelOf(level);
  const keyOf = (v) => (isBlank(v) ? null : step && Number.isFinite(v) ? Math.floor(v / step) * step + 0 : v);
  const groups = new Map();
  const groupOf = (key) => {
    if (!groups.has(nameOf(key)))
      groups.set(nameOf(key), { path: [...path, key], pairs: [], standing: Infinity });
    return groups.get(nameOf(key));
  };
  [...new Set(always.map(keyOf).map(groupOf))].forEach((group, i) => (group.standing = i));
  for (const pair of pairs) {
    const keys = [definitionOf(fields[field]).of(pair[1])].flat().map(keyOf);
    for (const group of new Set((keys.length > 0 ? keys : [null]).map(groupOf))) group.pairs.push(pair);
  }
  return [...groups.values()];
}

function withTotals(fields, group, totals) {
  const items = group.pairs.map(([, item]) => item);
  return { ...group, count: items.length, totals: totalsOf(fields, items, totals) };
}

function groupComparer(fields, { by, totals = {} }, orderBy = [], alwaysFirst) {
  const names = by.map((level) => levelOf(level).field);
  const terms = orderBy.map((term) => {
    const [[name, direction]] = Object.entries(term);
    const order = direction === 'asc' ? ascending : descending;
    if (name === 'count') return order((group) => group.count);
    if (name in totals) {
      const { compare } = definitionOf(fields[totals[name].min ?? totals[name].max] ?? {});
      return order((group) => group.totals[name], { compare });
    }
    const { compare, nulls } = definitionOf(fields[name]);
    return order((group) => group.path[names.indexOf(name)], { compare, nulls });
  });
  const byPath = names.flatMap((name, i) => [
    ascending((group) => group.path[i], { compare: definitionOf(fields[name]).compare }),
    ascending((group) => group.path[i]),
    ascending((group) => KINDS.indexOf(kindOf(group.path[i]))),
  ]);
  return compareBy(
    ...terms,
    ascending((group) => (alwaysFirst ? group.standing : 0)),
    ...byPath,
  );
}

/** The rows of `groupBy`, from the matching [key, item] pairs. */
export function groupsOf(fields, pairs, query) {
  let groups = query.by.length > 0 || pairs.length > 0 ? [{ path: [], pairs }] : [];
  for (const level of query.by)
    groups = groups.flatMap((group) => split(fields, group.pairs, level, group.path));
  return groups
    .map((group) => withTotals(fields, group, query.totals))
    .sort(groupComparer(fields, query, query.orderBy, false))
    .map(({ path, count, totals }) => ({ key: path.at(-1), path, count, totals }));
}

/** All rows of `groupedWindow`. */
export function groupedRowsOf(fields, pairs, query, path = []) {
  const { by, open = true, except = [] } = query;
  const depth = path.length;
  if (depth === by.length) {
    const hasArray = (item) =>
      by.some((level) => Array.isArray(definitionOf(fields[levelOf(level).field]).of(item)));
    return [...pairs]
      .sort(comparerOf(fields, query.orderBy))
      .map(([, item]) => ({ type: 'item', item, depth, ...(hasArray(item) && { path }) }));
  }
  const textOf = (keys) => JSON.stringify(keys.map(nameOf));
  return split(fields, pairs, by[depth], path)
    .map((group) => withTotals(fields, group, query.totals))
    .sort(groupComparer(fields, query, query.groupOrderBy, true))
    .flatMap((group) => {
      const isOpen = open !== except.some((each) => textOf(each) === textOf(group.path));
      const totals = query.totals && group.totals;
      const header = {
        type: 'group',
        key: group.path[depth],
        path: group.path,
        depth,
        count: group.count,
        totals,
        isOpen,
      };
      return [header, ...(isOpen ? groupedRowsOf(fields, group.pairs, query, group.path) : [])];
    });
}

/** A row as text in which values that are equal, such as 1 and 1n, read the same. An item is left out. */
export const textOfRow = ({ item: _, key, path, totals, ...rest }) =>
  JSON.stringify([
    Object.entries(rest).sort(),
    nameOf(key),
    path?.map(nameOf),
    totals &&
      Object.entries(totals).map(
        ([name, value]) => `${name}: ${value === undefined || value !== value ? value : nameOf(value)}`,
      ),
  ]);
