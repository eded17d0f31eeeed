import * as d from 'deltaset';
import { defer, finalize, map, switchMap, take, tap } from 'rxjs';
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
  setOperation,
} from './definition.js';

const setDefinition =
  (operation) =>
  ({ a, b, n }) => {
    const inputs = n % 4 ? [a, b] : [a, b, a];
    return node(
      a.kind,
      d[operation](...inputs.map(({ stream }) => stream)),
      () => setOperation(operation, inputs),
      false,
    );
  };

const switching =
  (operators) =>
  ({ a, b, control }) => {
    const choose = (value) => (value % 2 ? a : b);
    const stream = control.pipe(...operators((value) => choose(value).stream));
    return node(a.kind, stream, () => choose(control.value).expected(), a.ordered && b.ordered);
  };

/** Checks a bound target against the stream that `bind` passes on. */
const bound =
  (makeTarget, agrees) =>
  ({ a }) => {
    const stream = defer(() => {
      const target = makeTarget();
      let state;
      return a.stream.pipe(
        d.bind(target),
        tap((changeSet) => {
          state = d.applyChanges(state ?? (a.kind === 'list' ? [] : new Map()), changeSet);
          expect(agrees([...target], [...state.values()])).toBe(true);
        }),
        finalize(() => target.dispose?.()),
      );
    });
    return { ...a, stream };
  };
const sameItems = (x, y) => x.length === y.length && x.every((item, i) => item === y[i]);

export const coreDefinitions = {
  filter(context) {
    const [predicate, now] = argument(context, predicateFor);
    return like(context.a, [d.filter(predicate)], (pairs) => keepItems(now())(pairs));
  },
  transform: ({ a }) => like(a, [d.transform(liveView)], mapItems(liveView)),
  'transform on refresh': ({ a }) =>
    like(a, [d.transform((x) => copyOf(x), { onRefresh: true })], mapItems(copyOf)),
  sort(context) {
    const [comparer, now] = argument(context, comparerFor(context.a));
    return listOf(context.a, [d.sort(comparer)], (items) => items.sort(now()));
  },
  sortBy({ a, n }) {
    const keyOf = (item) => (a.ordered ? item.v : item.v * 1e9 + item.uid);
    const sign = n % 2 ? 1 : -1;
    const operator = d.sortBy(keyOf, sign > 0 ? 'asc' : 'desc');
    return listOf(a, [operator], (items) => items.sort((x, y) => sign * (keyOf(x) - keyOf(y))));
  },
  top(context) {
    const { a, n } = context;
    const [size, sizeNow] = argument(context, (value) => (value % 7 ? value % 9 : 40));
    if (a.ordered && n % 3 === 0) return listOf(a, [d.top(size)], (items) => items.slice(0, sizeNow()));
    const [comparer, now] = argument({ ...context, n: n >> 1 }, comparerFor(a));
    return listOf(a, [d.top(size, comparer)], (items) => items.sort(now()).slice(0, sizeNow()));
  },
  and: setDefinition('and'),
  or: setDefinition('or'),
  xor: setDefinition('xor'),
  except: setDefinition('except'),
  combine({ a, b, n, control }) {
    const operation = ['and', 'or', 'except', 'xor'][n % 4];
    const choose = (value) => [[a, b], [b, a], [a], [], [b, b, a]][value % 5];
    const streams = control.pipe(
      d.switchChanges((value) =>
        new d.SourceList(choose(value).map((x) => x.stream)).connect().pipe(take(1)),
      ),
    );
    return node(
      a.kind,
      d.combine(operation, streams, a.kind),
      () => setOperation(operation, choose(control.value)),
      false,
    );
  },
  mergeChanges({ a, b }) {
    const expected = () =>
      a.kind === 'list' ? [...a.expected(), ...b.expected()] : setOperation('or', [a, b]);
    return node(a.kind, d.mergeChanges(a.stream, b.stream), expected, a.ordered && b.ordered);
  },
  switchChanges: switching((project) => [d.switchChanges(project)]),
  'switchChanges by a collection'({ a, b }) {
    const choose = (count) => (count % 2 ? a : b);
    const stream = b.stream.pipe(
      d.toCollection(),
      map((items) => choose(items.length).stream),
      d.switchChanges(),
    );
    return node(a.kind, stream, () => choose(itemsOf(b).length).expected(), a.ordered && b.ordered);
  },
  resync: ({ a }) =>
    like(a, [(stream) => defer(() => [0]).pipe(switchMap(() => stream)), d.resync()], (pairs) => pairs),
  shareChanges: ({ a }) => like(a, [d.shareChanges()], (pairs) => pairs),
  'a view'({ a }) {
    const view = a.kind === 'list' ? d.asObservableList(a.stream) : d.asObservableCache(a.stream);
    return { ...a, stream: view.connect() };
  },
  'bind to an array': bound(() => [{ stale: true }], sameItems),
};
