import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collect, lastChanges } from './support/collect.js';

const byText = (a, b) => a.localeCompare(b);

describe('a toggle between the top two and all', () => {
  const letters = () => new SourceCache((x) => x, ['a', 'c', 'b']).connect();

  it('touches only the third row, in a bound list and in a view of it', () => {
    const source = letters();
    const showAll = new rx.BehaviorSubject(false);
    const target = new SourceList();
    showAll
      .pipe(
        d.switchChanges((all) => source.pipe(all ? d.sort(byText) : d.top(2, byText))),
        d.bind(target),
      )
      .subscribe();
    const follower = record(target.connect());
    showAll.next(true);
    expect([target.items, follower.items]).toEqual(Array(2).fill(['a', 'b', 'c']));
    showAll.next(false);
    expect([target.items, follower.items]).toEqual(Array(2).fill(['a', 'b']));
    expect(follower.changeSets.slice(1).map(({ changes }) => changes)).toEqual([
      [{ reason: 'add', index: 2, item: 'c' }],
      [{ reason: 'remove', index: 2, item: 'c' }],
    ]);
  });

  it('names switchChanges when it is written with merge and switchAll', () => {
    const [few, all] = [new rx.Subject(), new rx.Subject()];
    const result = collect(rx.merge(few, all).pipe(rx.switchAll(), d.bind([])));
    few.next(letters().pipe(d.top(2, byText)));
    all.next(letters().pipe(d.sort(byText)));
    expect(result.error).toBeInstanceOf(d.ChangeSetError);
    expect(result.error.message).toContain('switchChanges');
  });
});

describe('subscribers', () => {
  it('all see x and then y, when the first adds y on seeing x', () => {
    const list = new SourceList();
    const seen = [];
    list.connect().subscribe(({ changes }) => {
      seen.push(...changes.map(({ item }) => item));
      if (changes[0]?.item === 'x') list.add('y');
    });
    const second = collect(list.connect().pipe(d.bind([]), d.toCollection()));
    list.add('x');
    expect([seen, second.values]).toEqual([
      ['x', 'y'],
      [[], ['x'], ['x', 'y']],
    ]);
  });

  it('get an item once when they subscribe inside the edit that added it', () => {
    const list = new SourceList();
    let recording;
    list.edit(() => {
      list.add(1);
      recording = record(list.connect());
    });
    expect(recording.items).toEqual([1]);
  });

  it('each have their own state in one pipeline', () => {
    const list = new SourceList([3, 1]);
    const pipeline = list.connect().pipe(
      d.filter((x) => x > 0),
      d.sortBy((x) => x),
      d.top(2),
    );
    const recordings = [record(pipeline), record(pipeline)];
    list.add(2);
    expect(recordings.map(({ items }) => items)).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it('get [] at once from a filter that rejects everything', () => {
    expect(
      collect(
        new SourceList([1]).connect().pipe(
          d.filter(() => false),
          d.toCollection(),
        ),
      ).values,
    ).toEqual([[]]);
  });
});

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

describe('mergeChanges', () => {
  it('keeps the first list when the second is cleared', () => {
    const second = new SourceList([2]);
    const recording = record(d.mergeChanges(new SourceList([1]).connect(), second.connect()));
    second.clear();
    expect(recording.items).toEqual([1]);
  });
});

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
