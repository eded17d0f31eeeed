import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { collect, lastChanges } from '../../support/collect.js';
import { pick, seeded } from '../../support/seeded.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Edits by id, so that one model serves a list and a cache. */
function sourceOf(kind) {
  const source = kind === 'list' ? new SourceList() : new SourceCache((x) => x.id);
  const indexOf = (id) => source.items.findIndex((x) => x.id === id);
  const onList = (action) => (id) => indexOf(id) >= 0 && action(indexOf(id));
  return kind === 'list'
    ? {
        source,
        put: (item) =>
          indexOf(item.id) < 0
            ? source.insert(item.id % (source.count + 1), item)
            : source.replaceAt(indexOf(item.id), item),
        remove: onList((index) => source.removeAt(index)),
        refresh: onList((index) => source.refreshAt(index)),
      }
    : {
        source,
        put: (item) => source.addOrUpdate(item),
        remove: (id) => source.remove(id),
        refresh: (id) => source.refresh(id),
      };
}

const ids = (items) => [...items].map(({ id }) => id).sort();
const script = fc.array(
  fc.tuple(fc.noBias(fc.constantFrom('put', 'put', 'put', 'remove', 'refresh', 'wait')), pick),
  { maxLength: 40, size: 'max' },
);

/** Runs a script, keeping the living items in plain code, oldest first; `prune` takes out those that must go. */
function play(kind, steps, streamOf, prune) {
  const edits = sourceOf(kind);
  const recording = record(streamOf(edits.source));
  let living = [];
  for (const [step, n] of steps) {
    const id = n % 8;
    const item = { id, lifetime: n % 5 ? n % 70 : undefined, born: Date.now() };
    if (step === 'wait') vi.advanceTimersByTime(n % 40);
    else edits[step](step === 'put' ? item : id);
    if (step === 'put' || step === 'remove') living = living.filter((x) => x.id !== id);
    living = prune(step === 'put' ? [...living, item] : living);
    expect([ids(recording.items), recording.error]).toEqual([ids(living), undefined]);
    expect(vi.getTimerCount()).toBeLessThanOrEqual(1);
  }
  edits.source.dispose();
  expect([recording.completed, vi.getTimerCount()]).toEqual([true, 0]);
}

describe.each(['list', 'cache'])('on a %s', (kind) => {
  const unexpired = (items) =>
    items.filter((x) => x.lifetime === undefined || x.born + x.lifetime > Date.now());
  const inSource = (start) => (source) => (start(source).subscribe(), source.connect());
  const lifetimeOf = (item) => item.lifetime;
  const newest = (items) => items.slice(-3);

  it.each([
    ['expireAfter', (source) => source.connect().pipe(d.expireAfter(lifetimeOf)), unexpired],
    ['expireSourceAfter', inSource((source) => d.expireSourceAfter(source, lifetimeOf)), unexpired],
    ['limitSizeTo', (source) => source.connect().pipe(d.limitSizeTo(3)), newest],
    ['limitSourceSizeTo', inSource((source) => d.limitSourceSizeTo(source, 3)), newest],
  ])('%s matches its plain definition, with one timer at most', (_, streamOf, prune) => {
    fc.assert(
      fc.property(script, (steps) => play(kind, steps, streamOf, prune)),
      seeded(60),
    );
  });

  it('batch shows the source as it was at the end of the last period, and batchIf when last running', () => {
    const property = fc.property(script, (steps) => {
      const { source, ...edits } = sourceOf(kind);
      const paused = new rx.BehaviorSubject(false);
      const [batched, gated] = [d.batch(10), d.batchIf(paused)].map((operator) =>
        record(source.connect().pipe(operator)),
      );
      let [atPeriodEnd, whenRunning, elapsed] = [[], [], 0];
      for (const [step, n] of steps) {
        const seen = [batched, gated].map(({ changeSets }) => changeSets.length);
        if (step !== 'wait') edits[step](step === 'put' ? { id: n % 8, n } : n % 8);
        else if (n % 2) paused.next(!paused.value);
        else {
          if ((elapsed % 10) + (n % 14) >= 10) atPeriodEnd = source.items;
          vi.advanceTimersByTime(n % 14);
          elapsed += n % 14;
        }
        if (!paused.value) whenRunning = source.items;
        const content = (items) => (kind === 'list' ? items : new Set(items));
        expect([batched.items, gated.items].map(content)).toEqual([atPeriodEnd, whenRunning].map(content));
        expect([batched, gated].every(({ changeSets }, i) => changeSets.length <= seen[i] + 1)).toBe(true);
      }
      source.dispose();
      expect([ids(batched.items), ids(gated.items), vi.getTimerCount()]).toEqual([
        ids(source),
        ids(source),
        0,
      ]);
    });
    fc.assert(property, seeded(60));
  });
});

describe('expireAfter', () => {
  it('waits until an item is due when the timer fires early', () => {
    const hasty = {
      now: () => Date.now(),
      schedule: (work, delay) => rx.asyncScheduler.schedule(work, Math.max(0, delay - 3)),
    };
    const recording = record(new SourceList(['a']).connect().pipe(d.expireAfter(100, hasty)));
    vi.advanceTimersByTime(99);
    expect(recording.items).toEqual(['a']);
    vi.advanceTimersByTime(1);
    expect(recording.items).toEqual([]);
  });

  it('honours a lifetime beyond 2³¹ ms', () => {
    const recording = record(new SourceList(['a']).connect().pipe(d.expireAfter(() => 2 ** 32)));
    vi.advanceTimersByTime(2 ** 32 - 1);
    expect(recording.items).toEqual(['a']);
    vi.advanceTimersByTime(1);
    expect(recording.items).toEqual([]);
  });

  it('runs on a virtual scheduler, and releases its timer', () => {
    const scheduler = new rx.VirtualTimeScheduler();
    const source = new SourceList([1, 2]).connect();
    const recording = record(source.pipe(d.expireAfter((n) => n * 10, scheduler)));
    scheduler.flush();
    record(source.pipe(d.expireAfter(10))).unsubscribe();
    expect([recording.changeSets.length, scheduler.now(), vi.getTimerCount()]).toEqual([3, 20, 0]);
  });

  it('refuses a bad lifetime', () => {
    const list = new SourceList([1]);
    expect(() => d.expireAfter(-1)).toThrow(RangeError);
    expect(record(list.connect().pipe(d.expireAfter(() => NaN))).error).toBeInstanceOf(RangeError);
    expect(collect(d.expireSourceAfter(list, () => '1s')).error).toBeInstanceOf(RangeError);
  });
});

describe('limits on a source', () => {
  it('are never seen exceeded, work together, and emit what they remove', () => {
    const list = new d.ReactiveList();
    const [limited, expired] = [
      collect(d.limitSourceSizeTo(list, 2)),
      collect(d.expireSourceAfter(list, 10)),
    ];
    const counts = collect(list.countChanged);
    list.addRange([1, 2, 3]);
    const handle = list.suppressChangeNotifications();
    list.insert(0, 0);
    vi.advanceTimersByTime(10);
    handle.dispose();
    expect([list.items, counts.values, limited.values, expired.values]).toEqual([
      [0],
      [0, 2, 1],
      [[1], [2]],
      [[3]],
    ]);
  });

  it('wait for a scheduler if given one', () => {
    const list = new SourceList([1, 2, 3]);
    const recording = record(list.connect().pipe(d.limitSizeTo(1, rx.asyncScheduler)));
    expect(recording.items).toEqual([1, 2, 3]);
    vi.advanceTimersByTime(0);
    expect(recording.items).toEqual([3]);
  });
});

describe('batch', () => {
  it('stops waiting at a maximum count', () => {
    const list = new SourceList();
    const recording = record(list.connect().pipe(d.batch(1000, { maxCount: 3 })));
    list.addRange([1, 2]);
    list.add(3);
    list.add(4);
    expect(recording.items).toEqual([1, 2, 3]);
  });

  it('emits once an animation frame', () => {
    const frames = [];
    vi.stubGlobal('requestAnimationFrame', (callback) => frames.push(callback));
    vi.stubGlobal('cancelAnimationFrame', () => {});
    const list = new SourceList();
    const recording = record(list.connect().pipe(d.batch(0, rx.animationFrameScheduler)));
    for (const n of [1, 3]) {
      list.add(n);
      list.add(n + 1);
      frames.splice(0).forEach((callback) => callback());
    }
    vi.unstubAllGlobals();
    expect(recording.changeSets.map(({ changes }) => changes.length)).toEqual([0, 2, 2]);
  });

  it('emits nothing for changes that cancel out, but keeps a new window', () => {
    const cache = new SourceCache((x) => x, [1]);
    const plain = record(cache.connect().pipe(d.batch(5)));
    const paged = record(
      cache.connect().pipe(
        d.page({ page: 1, size: 1 }, (a, b) => a - b),
        d.batch(5),
      ),
    );
    cache.addOrUpdate(2);
    cache.remove(2);
    vi.advanceTimersByTime(5);
    cache.addOrUpdate(3);
    vi.advanceTimersByTime(5);
    expect([plain.changeSets.length, paged.changeSets.map(({ window }) => window.total)]).toEqual([
      2,
      [1, 2],
    ]);
  });
});

describe('batchIf', () => {
  it('releases what has waited too long', () => {
    const list = new SourceList([1]);
    const recording = record(list.connect().pipe(d.batchIf(rx.of(true), 50)));
    list.add(2);
    vi.advanceTimersByTime(49);
    list.add(3);
    expect(recording.items).toEqual([1]);
    vi.advanceTimersByTime(1);
    expect(lastChanges(recording)).toHaveLength(2);
  });
});

it('batchIf takes its longest wait in an object too', () => {
  const [list, scheduler] = [new SourceList(), new rx.VirtualTimeScheduler()];
  const held = record(
    list.connect().pipe(d.batchIf(new rx.BehaviorSubject(true), { maxWait: 5, scheduler })),
  );
  list.add(1);
  expect(held.items).toEqual([]);
  scheduler.flush();
  expect([held.items, scheduler.now()]).toEqual([[1], 5]);
});
