import * as d from 'deltaset';
import { SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import { describe, expect, it } from 'vitest';
import { collect } from '../../support/collect.js';
import { offers, prices } from '../../support/offers.js';

const self = (x) => x;

describe('combineValues', () => {
  it('gives one value an edit, in which all agree', () => {
    const list = new SourceList([2]);
    const values = collect(
      d.combineValues({ sum: list.connect().pipe(d.sortBy(self), d.sum(self)), count: list.countChanged }),
    );
    list.add(2);
    list.move(0, 1);
    list.dispose();
    expect([values.values, values.completed]).toEqual([
      [
        { sum: 2, count: 1 },
        { sum: 4, count: 2 },
      ],
      true,
    ]);
  });
});

describe('populateInto', () => {
  it("leaves a list's other content, whoever moves it", () => {
    const [a, b, target] = [new SourceList(['a']), new SourceList(['b']), new SourceList(['own'])];
    for (const source of [a, b]) source.connect().pipe(d.populateInto(target)).subscribe();
    target.move(0, 2);
    a.edit(() => [a.replaceAt(0, 'A'), a.add('c')]);
    b.clear();
    expect(target.items).toEqual(['A', 'own', 'c']);
  });

  it('gives a key of a cache back to the stream that still holds it', () => {
    const [a, b, target] = [offers(1, 2), offers(3), offers(0, 0, 0)];
    for (const source of [a, b]) source.connect().pipe(d.populateInto(target)).subscribe();
    expect(prices(target.items)).toEqual([3, 2, 0]);
    b.clear();
    a.remove(1);
    expect(prices(target.items)).toEqual([1, 0]);
  });
});

describe('a comparer for merged caches', () => {
  const cheapest = d.ascending((x) => x.price);
  it.each([
    ['mergeChanges', (a, b) => d.mergeChanges(a.connect(), b.connect(), cheapest)],
    [
      'mergeManyChanges',
      (...markets) => new SourceList(markets).connect().pipe(d.mergeManyChanges(self, cheapest)),
    ],
  ])('says which item wins a key in %s', (_, merge) => {
    const [a, b] = [offers(5, 1), offers(3, 2)];
    const best = record(merge(a, b));
    const seen = [() => {}, () => ((a.get(0).price = 2), a.refresh(0)), () => a.remove(1)].map(
      (edit) => (edit(), prices(best.items)),
    );
    expect(seen).toEqual([
      [3, 1],
      [2, 1],
      [2, 2],
    ]);
  });

  it('is refused for lists', () => {
    expect(record(d.mergeChanges(new SourceList([1]).connect(), cheapest)).error.message).toMatch(
      /lists have no keys/,
    );
  });
});

describe('mergeChanges', () => {
  it('keeps the first list when the second is cleared', () => {
    const second = new SourceList([2]);
    const recording = record(d.mergeChanges(new SourceList([1]).connect(), second.connect()));
    second.clear();
    expect(recording.items).toEqual([1]);
  });
});
