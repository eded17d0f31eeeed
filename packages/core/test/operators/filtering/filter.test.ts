import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { lastChanges } from '../../support/collect.js';

describe('filter', () => {
  it('puts readmitted items back in source order', () => {
    const list = new SourceList([1, 2]);
    const predicate = new rx.BehaviorSubject((x) => x > 1);
    const recording = record(list.connect().pipe(d.filter(predicate)));
    predicate.next(() => true);
    list.replace(1, 9);
    expect(recording.items).toEqual([9, 2]);
  });

  it('removes the item that downstream holds', () => {
    const cache = new SourceCache(() => 'key', [2]);
    const recording = record(cache.connect().pipe(d.filter((x) => x % 2 === 0)));
    cache.addOrUpdate(3);
    expect(lastChanges(recording)).toEqual([{ reason: 'remove', key: 'key', item: 2 }]);
  });
});
