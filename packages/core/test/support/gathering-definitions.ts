import * as d from 'deltaset';
import { defer, endWith, ignoreElements, take, takeUntil, tap } from 'rxjs';
import { expect } from 'vitest';
import { comparerFor, itemsOf, like, listOf, node, setOperation } from './definition.js';
import { asCache, token, unchanged } from './summaries.js';

/** A stream of values, as a list of what `itemsFor` makes of the latest. */
const asList = (itemsFor) =>
  d.switchChanges((value) => new d.SourceList(itemsFor(value)).connect().pipe(take(1)));

export const gatheringDefinitions = {
  keepOpen: ({ a, control }) =>
    like(a, [d.keepOpen(), takeUntil(control.pipe(ignoreElements(), endWith(0)))], unchanged),
  combineValues({ a, b }) {
    const both = d.combineValues({ count: a.stream.pipe(d.count()), sum: b.stream.pipe(d.sum((x) => x.v)) });
    const plain = () => [
      [undefined, token('both', `${itemsOf(a).length} ${itemsOf(b).reduce((sum, x) => sum + x.v, 0)}`)],
    ];
    return node(
      'list',
      both.pipe(asList(({ count, sum }) => [token('both', `${count} ${sum}`)])),
      plain,
      true,
    );
  },
  toWindow({ a, n }) {
    const comparer = comparerFor(a)(n);
    const operators = [
      d.virtualize({ offset: n % 5, size: 4 }, comparer),
      d.transform(unchanged),
      d.toWindow(),
    ];
    const describe = ({ items, offset, total }) => [
      token('window', `${offset} ${total} ${items.map((x) => x.uid)}`),
    ];
    return listOf(a, [...operators, asList(describe)], (all) =>
      describe({ items: all.sort(comparer).slice(n % 5, (n % 5) + 4), offset: n % 5, total: all.length }),
    );
  },
  'mergeChanges with a comparer'(context) {
    const inputs = [context.a, context.b].map(asCache);
    const comparer = (x, y) => x.v - y.v;
    const expected = () => {
      const held = inputs.map((input) => new Map(input.expected()));
      const best = (key) => held.flatMap((items) => items.get(key) ?? []).sort(comparer)[0];
      return setOperation('or', inputs).map(([key]) => [key, best(key)]);
    };
    return node('cache', d.mergeChanges(...inputs.map(({ stream }) => stream), comparer), expected);
  },
  populateInto({ a, n }) {
    const stream = defer(() => {
      const own = { uid: -1 };
      const target = n % 2 ? new d.SourceList([own]) : new d.SourceCache((x) => x.uid, [own]);
      const uids = (items) => [...(n % 2 ? items : new Set(items))].map((x) => x.uid).sort();
      let state = a.kind === 'list' ? [] : new Map();
      const check = (changeSet) => {
        state = d.applyChanges(state, changeSet);
        expect(uids(target)).toEqual(uids([own, ...state.values()]));
      };
      return a.stream.pipe(d.populateInto(target), tap(check));
    });
    return { ...a, stream };
  },
};
