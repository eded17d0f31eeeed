import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collect } from '../../support/collect.js';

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

it('switchChanges takes collections', () => {
  expect(record(rx.of(new SourceList([1]), new d.ReactiveList([2])).pipe(d.switchChanges())).items).toEqual([
    2,
  ]);
});
