import { fromBatches, fromItems, fromSnapshots, switchChanges } from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { lastReasons } from '../../support/collect.js';
import { RUNS, seeded } from '../../support/seeded.js';

const keyOf = (n) => n % 5;
const batches = fc.array(fc.array(fc.nat(20)));

describe('fromItems and fromBatches', () => {
  it('gather a list or a cache, with a size limit', () => {
    const property = fc.property(batches, (batches) => {
      const items = batches.flat();
      const latest = new Map();
      for (const item of items) {
        latest.delete(keyOf(item));
        latest.set(keyOf(item), item);
      }
      expect(record(fromBatches(batches, { limitSizeTo: 4 }))).toMatchObject({
        items: items.slice(-4),
        completed: true,
      });
      expect(record(fromBatches(batches, { keyOf })).state).toEqual(latest);
      expect(record(fromItems(items)).changeSets).toHaveLength(items.length + 1);
      expect(record(fromItems(items, { keyOf, limitSizeTo: 2 })).state).toEqual(
        new Map([...latest].slice(-2)),
      );
    });
    fc.assert(property, seeded(100));
  });

  it('read an async iterable, and pass its error on after its items', async () => {
    async function* pages() {
      yield [1, 2];
      throw new Error('offline');
    }
    const recording = record(fromBatches(pages()));
    await expect.poll(() => recording.error?.message).toBe('offline');
    expect(recording.items).toEqual([1, 2]);
  });

  it('keep the limit when subscribed during a delivery', () => {
    const trigger = new rx.Subject();
    const recording = record(trigger.pipe(switchChanges(() => fromItems([1, 2, 3], { limitSizeTo: 1 }))));
    trigger.next();
    expect(recording.items).toEqual([3]);
  });

  it('stop an endless input, and error on a bad key', () => {
    expect(record(fromItems(rx.range(0, Infinity)).pipe(rx.take(3))).items).toEqual([0, 1]);
    expect(record(fromItems([{}], { keyOf: (x) => x.id })).error).toBeInstanceOf(TypeError);
    expect(() => fromItems([], { limitSizeTo: -1 })).toThrow(RangeError);
  });

  it.each([
    ['a list with a size limit', { limitSizeTo: 500 }],
    ['a cache with expiry', { keyOf: (x) => x.id, expireAfter: 5 }],
  ])('hold steady memory over a long run: %s', (_, options) => {
    const scheduler = new rx.VirtualTimeScheduler();
    const input = new rx.Subject();
    const subscription = fromBatches(input, { ...options, scheduler }).subscribe();
    const heapAfter = (from, to) => {
      for (let tick = from; tick < to; tick++) {
        input.next(Array.from({ length: 100 }, (_, i) => ({ id: tick * 100 + i })));
        scheduler.maxFrames = tick + 1;
        scheduler.flush();
        scheduler.frame = tick + 1;
      }
      globalThis.gc();
      return process.memoryUsage().heapUsed;
    };
    const [early, late] = [heapAfter(0, 1000), heapAfter(1000, RUNS < 1 ? 4000 : 10_000)];
    // Even one pointer kept for each item would be 2.4 MB in the shorter run.
    expect([late - early < 2e6, subscription.closed]).toEqual([true, false]);
  });
});

describe('fromSnapshots', () => {
  it('shows the latest snapshot', () => {
    const property = fc.property(batches, (snapshots) => {
      const last = snapshots.at(-1) ?? [];
      expect(record(fromSnapshots(snapshots)).items).toEqual(last);
      expect(record(fromSnapshots(snapshots, { keyOf, kind: 'list' })).items).toEqual(last);
      expect(record(fromSnapshots(snapshots, { keyOf })).state).toEqual(
        new Map(last.map((n) => [keyOf(n), n])),
      );
    });
    fc.assert(property, seeded(100));
  });

  it('emits only what a poll changed', () => {
    const polls = [
      [1, 1],
      [1, 1],
      [1, 2],
    ].map((values) => values.map((v, id) => ({ id, v })));
    const recording = record(fromSnapshots(polls, { keyOf: (x) => x.id, equals: (a, b) => a.v === b.v }));
    expect([recording.changeSets.length, lastReasons(recording)]).toEqual([3, ['replace']]);
  });
});
