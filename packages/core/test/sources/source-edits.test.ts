import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import { describe, expect, it } from 'vitest';
import { lastChanges } from '../support/collect.js';

const self = (x) => x;

describe('editDiff', () => {
  it('inserts in the middle with one add, and keeps duplicates', () => {
    const [list, single] = [new SourceList(['p', 'r']), new SourceList(['p'])];
    const recording = record(list.connect());
    list.editDiff(['p', 'q', 'r']);
    single.editDiff(['p', 'p']);
    expect([lastChanges(recording), single.items]).toEqual([
      [{ reason: 'add', index: 1, item: 'q' }],
      ['p', 'p'],
    ]);
  });
});

it('beforeReplaced shows both items, and the old state', () => {
  const [list, seen] = [new d.ReactiveList(['a']), []];
  list.beforeReplaced.subscribe((pairs) => seen.push(pairs, list.items));
  list.set(0, 'b');
  expect(seen).toEqual([[{ item: 'b', previous: 'a' }], ['a']]);
});

it('removeWhere says how many it removed', () => {
  const sources = [
    new SourceList([1, 2, 3]),
    new SourceCache(self, [1, 2, 3]),
    new d.ReactiveList([1, 2, 3]),
  ];
  expect(sources.map((source) => source.removeWhere((n) => n > 1))).toEqual([2, 2, 2]);
});
