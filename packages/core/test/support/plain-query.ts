// What a query means, read plainly, one item at a time. It shares nothing with the index but `ascending`.
import { ascending, compareBy, descending } from 'deltaset';

export const isBlank = (v) => v === null || v === undefined || Number.isNaN(v instanceof Date ? +v : v);
export const kindOf = (v) => (typeof v === 'bigint' ? 'number' : v instanceof Date ? 'date' : typeof v);
const isTests = (v) => v?.constructor === Object;
const plainText = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const elementsOf = (v) => (!Array.isArray(v) ? [v] : v.length > 0 ? v : [null]);
export const definitionOf = (field) => (typeof field === 'function' ? { of: field } : field);

export function areEqual(a, b) {
  if (isBlank(a) || isBlank(b)) return isBlank(a) && isBlank(b);
  return kindOf(a) === kindOf(b) && a <= b && a >= b;
}

const RANGES = { lt: (n) => n < 0, lte: (n) => n <= 0, gt: (n) => n > 0, gte: (n) => n >= 0 };
const TEXTS = {
  contains: (a, b) => a.includes(b),
  startsWith: (a, b) => a.startsWith(b),
  endsWith: (a, b) => a.endsWith(b),
  equalsIgnoreCase: (a, b) => a === b,
};

function passes(value, tests, options) {
  const some = (test) => elementsOf(value).some(test);
  if (!isTests(tests)) return some((v) => areEqual(v, tests));
  return Object.entries(tests).every(([name, operand]) => {
    if (name === 'equals') return passes(value, operand, options);
    if (name === 'some')
      return (Array.isArray(value) ? value : isBlank(value) ? [] : [value]).some((v) =>
        passes(v, operand, options),
      );
    if (name === 'not') return !passes(value, operand, options);
    if (name === 'in' || name === 'notIn')
      return operand.some((each) => passes(value, each, options)) === (name === 'in');
    if (name === 'contains' && operand === '') return true;
    if (name in TEXTS)
      return some((v) => typeof v === 'string' && TEXTS[name](plainText(v), plainText(operand)));
    const order = ascending((v) => v, options);
    return some(
      (v) =>
        !isBlank(v) && !isBlank(operand) && kindOf(v) === kindOf(operand) && RANGES[name](order(v, operand)),
    );
  });
}

export function matches(fields, item, where = {}) {
  return Object.entries(where).every(([name, given]) => {
    if (name === 'NOT') return !matches(fields, item, given);
    if (name === 'AND' || name === 'OR')
      return given[name === 'OR' ? 'some' : 'every']((part) => matches(fields, item, part));
    const { of, ...options } = definitionOf(fields[name]);
    return passes(of(item), given, options);
  });
}

/** Of [key, item] pairs. */
export function comparerOf(fields, orderBy = []) {
  const terms = orderBy.map((term) => {
    const [[name, direction]] = Object.entries(term);
    const { of, ...options } = definitionOf(fields[name]);
    const order = (direction === 'asc' ? ascending : descending)((v) => v, options);
    return ([, a], [, b]) => {
      const [left, right] = [elementsOf(of(a)), elementsOf(of(b))];
      const first = left
        .slice(0, right.length)
        .map((v, i) => order(v, right[i]))
        .find(Boolean);
      return first ?? (direction === 'asc' ? 1 : -1) * (left.length - right.length);
    };
  });
  return compareBy(
    ...terms,
    ascending(([key]) => key),
  );
}

export const nameOf = (v) =>
  isBlank(v)
    ? 'blank'
    : `${kindOf(v)} ${v instanceof Date ? +v : typeof v === 'number' && Number.isInteger(v) ? BigInt(v) : v}`;

/** Sorted lines of a value's name and its count. */
export function facetsOf(fields, items, name) {
  const counts = new Map();
  for (const item of items)
    for (const key of new Set([definitionOf(fields[name]).of(item)].flat().map(nameOf)))
      counts.set(key, (counts.get(key) ?? 0) + 1);
  return Array.from(counts, (pair) => pair.join(': ')).sort();
}
