import * as d from 'deltaset';
import { map, of, scan, take, tap } from 'rxjs';
import { expect } from 'vitest';
import { itemsOf, keepItems, like, node, predicateFor, unkeyed } from './definition.js';
import { asCache, stamp, token, unchanged } from './summaries.js';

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

export const valueDefinitions = {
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
    orNothing((xs) => {
      // Each distance from the mean, times 4n, is a whole number. As doubles, thousands of squares would round.
      const [n, sum] = [xs.length, total(xs)];
      const squares = xs.reduce((all, x) => all + BigInt(4 * (n * x - sum)) ** 2n, 0n);
      return Math.sqrt(Number(squares) / ((4 * n) ** 2 * Math.max(1, n - 1)));
    }),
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
