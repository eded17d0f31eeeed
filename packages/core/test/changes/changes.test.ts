import { ChangeSetError, applyChanges, composeChanges, diffCache, diffList, invertChanges } from 'deltaset';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seeded } from '../support/seeded.js';

const value = fc.oneof(fc.nat(12), fc.constantFrom(undefined, null, NaN));
const list = fc.array(value, { maxLength: 40, size: 'max' });
const cache = fc.array(fc.tuple(fc.nat(8), value)).map((entries) => new Map(entries));

describe.each([
  ['list', list, diffList],
  ['cache', cache, diffCache],
])('%s changesets', (_, state, diff) => {
  it('take one state to the other, and invert to take it back', () => {
    const property = fc.property(state, state, (a, b) => {
      expect(applyChanges(a, diff(a, b))).toEqual(b);
      expect(applyChanges(b, invertChanges(diff(a, b)))).toEqual(a);
      expect(diff(a, a).changes).toEqual([]);
    });
    fc.assert(property, seeded(300));
  });

  it('compose, and survive structuredClone', () => {
    const property = fc.property(state, state, state, state, (a, b, c, d) => {
      const composed = composeChanges([diff(a, b), diff(b, c), diff(c, d)]);
      expect(applyChanges(a, structuredClone(composed))).toEqual(d);
    });
    fc.assert(property, seeded(300));
  });
});

describe('diffList', () => {
  it('reorders with the fewest moves', () => {
    const property = fc.property(fc.shuffledSubarray([...Array(14).keys()], { minLength: 14 }), (order) => {
      const longest = [];
      order.forEach((x, i) =>
        longest.push(1 + Math.max(0, ...longest.filter((_, j) => order[j] < order[i]))),
      );
      const { changes } = diffList(
        [...order].sort((a, b) => a - b),
        order,
      );
      expect(changes.map(({ reason }) => reason)).toEqual(Array(14 - Math.max(...longest)).fill('move'));
    });
    fc.assert(property, seeded(200));
  });

  it('pairs by key, and keeps the old one of two equal items', () => {
    const [a, b, newA, newB] = [
      { id: 1, v: 1 },
      { id: 2, v: 1 },
      { id: 1, v: 1 },
      { id: 2, v: 2 },
    ];
    const changeSet = diffList([a, b], [newA, newB], { keyOf: (x) => x.id, equals: (x, y) => x.v === y.v });
    expect(changeSet.changes).toEqual([{ reason: 'replace', index: 1, item: newB, previous: b }]);
    expect(applyChanges([a, b], changeSet)[0]).toBe(a);
  });
});

describe('applyChanges', () => {
  it('refuses a change that does not fit, and leaves its argument alone', () => {
    const items = ['a'];
    expect(() => applyChanges(items, diffList(['b'], []))).toThrow(ChangeSetError);
    expect(() => applyChanges(items, diffCache(new Map(), new Map([[1, 1]])))).toThrow(/expected a list/);
    expect(items).toEqual(['a']);
  });
});

describe('composeChanges', () => {
  it('nets a cache key by key', () => {
    const states = [[[1, 'a']], [[2, 'x']], [[1, 'b']]].map((entries) => new Map(entries));
    expect(
      composeChanges([diffCache(states[0], states[1]), diffCache(states[1], states[2])]).changes,
    ).toEqual([{ reason: 'replace', key: 1, item: 'b', previous: 'a' }]);
  });
});
