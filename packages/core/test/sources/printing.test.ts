import { inspect } from 'node:util';
import * as d from 'deltaset';
import { SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import { describe, expect, it } from 'vitest';
import { offers } from '../support/offers.js';

describe("Node's console", () => {
  it('prints sources, views and groups as their items', () => {
    const cache = new d.SourceCache((x) => x.id, [{ id: 1 }]);
    const groups = d.asObservableCache(cache.connect().pipe(d.group(() => 'all')));
    const printed = [new d.SourceList([1, 2]), cache, groups, new d.Reactive2DList([[1]])].map((it) =>
      inspect(it),
    );
    expect(printed).toEqual([
      'SourceList(2) [ 1, 2 ]',
      'SourceCache(1) [ { id: 1 } ]',
      "CacheView(1) [ LiveGroup(1) 'all' [ { id: 1 } ] ]",
      'Reactive2DList(1) [ ReactiveList(1) [ 1 ] ]',
    ]);
  });

  it('prints an item that leads back to its source', () => {
    const list = new d.SourceList();
    list.add({ list });
    expect(inspect(list, { depth: null })).toBe('SourceList(1) [ { list: [Circular] } ]');
  });
});

describe('JSON', () => {
  const parsed = (value) => JSON.parse(JSON.stringify(value));

  it('gives the items of a source, a view, a group and a selection', () => {
    const cache = offers(7);
    const selection = d.createSelection(cache);
    selection.toggle(0);
    const groups = d.asObservableCache(cache.connect().pipe(d.group(() => 'all')));
    const all = [
      cache,
      new SourceList(cache),
      d.asObservableList(cache.connect().pipe(d.removeKey())),
      groups.get('all'),
      selection,
    ];
    expect(parsed(all)).toEqual(all.map(() => [{ id: 0, price: 7 }]));
  });

  it("gives a tree's nodes with their children", () => {
    const roots = record(
      offers(null, 0)
        .connect()
        .pipe(d.transformToTree((x) => x.price)),
    );
    const leaf = { key: 1, item: { id: 1, price: 0 }, children: [] };
    expect(parsed(roots.items)).toEqual([{ key: 0, item: { id: 0, price: null }, children: [leaf] }]);
  });

  it("leaves out a scrollWindow's finder", () => {
    const { changeSets } = record(
      offers(1)
        .connect()
        .pipe(d.scrollWindow({ offset: 0, size: 1 })),
    );
    expect(Object.keys(parsed(changeSets[0]))).toEqual(['kind', 'initial', 'changes', 'window', 'shift']);
  });
});
