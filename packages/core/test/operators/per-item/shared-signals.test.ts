import * as d from 'deltaset';
import { SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';

describe('one signal for all items', () => {
  it.each([
    ['autoRefreshOn(signal)', (signal) => d.autoRefreshOn(signal)],
    ['autoRefreshOn(() => signal)', (signal) => d.autoRefreshOn(() => signal)],
    ['a test of each item', (signal) => d.autoRefreshOn((n) => signal.pipe(rx.filter(() => n < 3)))],
    [
      'transformOn',
      (signal) =>
        d.transformOn((n) =>
          signal.pipe(
            rx.map((by) => n + by),
            rx.startWith(n),
          ),
        ),
    ],
    ['filterOn', (signal) => d.filterOn(() => signal.pipe(rx.map((by) => by % 2 === 1)))],
  ])('is one changeset: %s', (_, operator) => {
    const [list, signal] = [new SourceList([1, 2]), new rx.Subject()];
    const recording = record(
      list.connect().pipe(
        operator(signal),
        d.transform((n) => ({ n }), { onRefresh: true }),
      ),
    );
    const counts = [() => {}, () => list.add(3), () => list.removeRange(1, 2)].map((edit, i) => {
      edit();
      const before = recording.changeSets.length;
      signal.next(i + 1);
      return recording.changeSets.length - before;
    });
    recording.unsubscribe();
    expect([counts, recording.error, signal.observed]).toEqual([[1, 1, 1], undefined, false]);
  });
});
