import * as d from 'deltaset';
import { argument, itemsOf, node, unkeyed } from './definition.js';
import { asCache, token } from './summaries.js';

const keysOf = (x) => [x.v % 3, x.id % 3].slice(x.v % 2);
const FIELDS = { v: (x) => x.v, uid: (x) => x.uid, keys: keysOf };
const whereFor = (n) => [{}, { v: n % 6 }, { v: { gt: n % 4 } }, { NOT: { keys: n % 3 } }][(n >> 1) % 4];
const testFor = (n) =>
  [() => true, (x) => x.v === n % 6, (x) => x.v > n % 4, (x) => !keysOf(x).includes(n % 3)][(n >> 1) % 4];
const named = d.transform(({ key, count }) => token('count', `${key} ${count}`));

function plainCounts(items) {
  const counts = new Map();
  for (const item of items)
    for (const key of new Set(keysOf(item))) counts.set(key, (counts.get(key) ?? 0) + 1);
  return Array.from(counts, ([key, count]) => [key, token('count', `${key} ${count}`)]);
}

/** An index over the input, a query that may follow the control, and the pairs that match it now. */
function indexed(context, queryFor = whereFor) {
  const input = asCache(context.a);
  const [query] = argument(context, queryFor);
  const [, test] = argument(context, testFor);
  return [d.createIndex(input.stream, FIELDS), query, () => input.expected().filter(([, x]) => test()(x))];
}

export const indexDefinitions = {
  countBy: ({ a }) => node('cache', a.stream.pipe(d.countBy(keysOf), named), () => plainCounts(itemsOf(a))),
  'index.connect'(context) {
    const [index, where, matches] = indexed(context);
    return node('cache', index.connect(where), matches);
  },
  'index.countBy'(context) {
    const [index, where, matches] = indexed(context);
    return node('cache', index.countBy('keys', where).pipe(named), () =>
      plainCounts(matches().map(([, x]) => x)),
    );
  },
  'index.window'(context) {
    const [offset, orderBy] = [context.n % 5, [{ v: 'desc' }, { uid: 'asc' }]];
    const [index, query, matches] = indexed(context, (n) => ({
      where: whereFor(n),
      orderBy,
      offset,
      size: 6,
    }));
    const sorted = () =>
      matches()
        .map(([, x]) => x)
        .sort((x, y) => y.v - x.v || x.uid - y.uid);
    return node(
      'list',
      index.window(query).pipe(d.filter(() => true)),
      () => unkeyed(sorted().slice(offset, offset + 6)),
      true,
    );
  },
};
