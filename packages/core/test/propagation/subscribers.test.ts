import * as d from 'deltaset';
import { SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import { describe, expect, it } from 'vitest';
import { collect } from '../support/collect.js';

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
