import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { collect, lastChanges } from '../support/collect.js';
import { warningsOfEachTest } from '../support/warnings.js';

const warnings = warningsOfEachTest();
const self = (x) => x;
const settled = () => new Promise((resolve) => setTimeout(resolve));
afterEach(() => void [vi.useRealTimers(), vi.unstubAllGlobals()]);

describe('a view whose stream fails', () => {
  const open = () => {
    const list = new SourceList();
    return [list, d.asObservableList(list.connect().pipe(d.filter(JSON.parse), d.sortBy(self)))];
  };

  it('warns, with the operator, if no one listens', () => {
    open()[0].add('{');
    expect(warnings).toEqual([expect.stringMatching(/asObservableList.*filter failed.*JSON/)]);
  });

  it('tells only its subscribers if it has any', () => {
    const [list, view] = open();
    const heard = collect(view.connect());
    list.add('{');
    expect([heard.error.name, warnings]).toEqual(['SyntaxError', []]);
  });
});

describe('warnings', () => {
  it('go to the console by default, and can be silenced', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    for (const handler of [undefined, null]) {
      d.setWarningHandler(handler);
      d.sort(self);
    }
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^deltaset: sort/)]]);
    warn.mockRestore();
  });
});

describe('data that is fetched once', () => {
  const fetched = () => d.fromBatches(Promise.resolve([1, 2, 3]));

  it.each([
    ['straight after the feed', [d.keepOpen(), d.transform(self)]],
    ['after an operator of ours', [d.transform(self), d.keepOpen()]],
  ])('can be paged with keepOpen %s', async (_, operators) => {
    const request = new rx.BehaviorSubject({ page: 1, size: 2 });
    const pages = record(fetched().pipe(...operators, d.page(request)));
    await settled();
    request.next({ page: 2, size: 2 });
    expect([pages.items, pages.completed, warnings]).toEqual([[3], false, []]);
  });

  it.each([
    ['page', () => d.page(new rx.BehaviorSubject({ page: 1, size: 2 }))],
    ['filterOn', () => d.filterOn(() => new rx.BehaviorSubject(true))],
    ['expireAfter', () => d.expireAfter(1e6)],
  ])('ends %s with a warning that names keepOpen', async (name, operator) => {
    const result = record(fetched().pipe(d.transform(self), rx.map(self), d.shareChanges(), operator()));
    await settled();
    expect([result.completed, warnings]).toEqual([
      true,
      [expect.stringMatching(new RegExp(`${name}: fromBatches.*keepOpen`))],
    ]);
  });

  it('ends without a warning where nothing is lost, or a source is disposed', async () => {
    record(
      fetched().pipe(
        d.filter(rx.of(Boolean)),
        d.sort(rx.NEVER),
        d.batch(10),
        d.limitSizeTo(2),
        d.expireAfter(() => null),
      ),
    );
    const list = new SourceList([1]);
    record(list.connect().pipe(d.top(new rx.BehaviorSubject(1))));
    list.dispose();
    await settled();
    expect(warnings).toEqual([]);
  });

  it('passes errors and unsubscription through keepOpen', () => {
    const input = new rx.Subject();
    const stream = d.fromItems(input).pipe(d.filter(Boolean), d.keepOpen(), d.count());
    collect(stream).unsubscribe();
    expect(input.observed).toBe(false);
    const result = collect(stream);
    input.error('lost');
    expect(result.error).toBe('lost');
  });
});

describe('lifetimes', () => {
  it('are waited for by a feed, unless they never end', () => {
    const clock = new rx.VirtualTimeScheduler();
    const options = {
      expireAfter: (text) => (text === 'saved' ? 10 : null),
      limitSizeTo: 5,
      scheduler: clock,
    };
    const toasts = record(d.fromItems(rx.of('saved', 'offline'), options));
    expect([toasts.items, toasts.completed]).toEqual([['saved', 'offline'], false]);
    clock.flush();
    expect([toasts.items, toasts.completed]).toEqual([['offline'], true]);
  });

  it('end on time when the system clock is put back', () => {
    vi.useFakeTimers();
    const list = new SourceList(['a']);
    const [alive, batched] = [d.expireAfter(30), d.batch(30)].map((operator) =>
      record(list.connect().pipe(operator)),
    );
    vi.advanceTimersByTime(10);
    vi.setSystemTime(Date.now() - 3_600_000);
    vi.advanceTimersByTime(10);
    list.add('b');
    const seen = [9, 1, 19, 1].map(
      (ms) => (vi.advanceTimersByTime(ms), `${alive.items.join('')}/${batched.items.join('')}`),
    );
    expect(seen).toEqual(['ab/a', 'b/ab', 'b/ab', '/ab']);
  });

  it('hold a size limit on a synchronous scheduler', () => {
    const log = new SourceList();
    const limited = record(log.connect().pipe(d.limitSizeTo(1, rx.queueScheduler)));
    d.limitSourceSizeTo(log, 2, rx.queueScheduler).subscribe();
    for (let i = 0; i < 10; i++) log.add(i);
    expect([log.items, limited.items]).toEqual([[8, 9], [9]]);
  });
});

describe('disposeMany', () => {
  const disposes = (item) => {
    const list = new SourceList([item]);
    list.connect().pipe(d.disposeMany()).subscribe();
    list.clear();
  };

  it('needs no Symbol.dispose', () => {
    const item = { undefined: vi.fn(), dispose: vi.fn() };
    vi.stubGlobal(
      'Symbol',
      Object.assign((name) => name, { iterator: Symbol.iterator, toStringTag: Symbol.toStringTag }),
    );
    disposes(item);
    vi.unstubAllGlobals();
    expect(item.dispose).toHaveBeenCalledOnce();
  });

  it('calls Symbol.asyncDispose', () => {
    const close = vi.fn(async () => {});
    disposes({ [Symbol.asyncDispose]: close });
    expect(close).toHaveBeenCalledOnce();
  });
});

it('feedFromStore catches up after a rollback that the store had no part in', () => {
  const [state, cache] = [new rx.BehaviorSubject({ ids: [1] }), new SourceCache(self)];
  const store = {
    getState: () => state.value,
    subscribe: (listener) => (state.subscribe(listener), () => {}),
  };
  d.feedFromStore(cache, store, ({ ids }) => ids);
  expect(() => d.transaction(() => [state.next({ ids: [2] }), JSON.parse('')])).toThrow();
  state.next({ ...state.value, other: 1 });
  expect(cache.items).toEqual([2]);
});

describe.each([
  ['an array', () => []],
  ['a Map', () => new Map()],
  ['a list', () => new SourceList()],
  ['a cache', () => new SourceCache(self)],
])('bind to %s', (_, create) => {
  const itemsOf = (target) => [...(target instanceof Map ? target.values() : target)];

  it('follows a pipeline that is subscribed twice, until both have gone', () => {
    const [cache, target] = [new SourceCache(self, [1]), create()];
    const pipeline = cache.connect().pipe(d.bind(target));
    const subscriptions = [pipeline.subscribe(), pipeline.subscribe()];
    const seen = [2, 3, 4].map((n, i) => {
      cache.addOrUpdate(n);
      subscriptions[i]?.unsubscribe();
      return itemsOf(target).join('');
    });
    expect([seen, warnings]).toEqual([['12', '123', '123'], []]);
  });

  it('follows the later of two streams, and names populateInto', () => {
    const [a, b, target] = [new SourceCache(self, [1]), new SourceCache(self, [2]), create()];
    const [, later] = [a, b].map((source) => source.connect().pipe(d.bind(target)).subscribe());
    a.addOrUpdate(3);
    expect([itemsOf(target), warnings]).toEqual([[2], [expect.stringContaining('populateInto')]]);
    later.unsubscribe();
    expect(itemsOf(target)).toEqual([1, 3]);
  });

  it('is whole though it began in a transaction that failed', () => {
    const [cache, target] = [new SourceCache(self, [1]), create()];
    expect(() =>
      d.transaction(() => [cache.connect().pipe(d.bind(target)).subscribe(), JSON.parse('')]),
    ).toThrow();
    expect(itemsOf(target)).toEqual([1]);
  });

  it('is handed from one stream to the next by a switch, without a warning', () => {
    const [choice, target] = [new rx.BehaviorSubject(1), create()];
    choice
      .pipe(d.switchChanges((n) => new SourceCache(self, [n]).connect().pipe(d.bind(target))))
      .subscribe();
    choice.next(2);
    expect([itemsOf(target), warnings]).toEqual([[2], []]);
  });
});

it('transformAsync gives one changeset for results that come together', async () => {
  const list = new SourceList();
  const results = record(list.connect().pipe(d.transformAsync(async (n) => -n)));
  list.addRange(Array(100).keys());
  await settled();
  expect([results.changeSets.length, results.items.length]).toEqual([2, 100]);
});

describe('transformToTree', () => {
  const chain = () =>
    new SourceCache(
      (x) => x.id,
      [2, 3, 4].map((id) => ({ id, parent: id - 1 })),
    );

  it('refreshes each node whose depth changes when a missing parent comes', () => {
    const cache = chain();
    const [root] = record(cache.connect().pipe(d.transformToTree((x) => x.parent))).items;
    const below = [root, root.children.items[0]].map((node) =>
      record(node.children.connect().pipe(d.transform((n) => n.depth, { onRefresh: true }))),
    );
    cache.addOrUpdate({ id: 1 });
    expect(below.map(({ items }) => items)).toEqual([[2], [3]]);
    cache.addOrUpdateMany([{ id: 9 }, { id: 2, parent: 9 }]);
    expect(below.map(({ changeSets }) => changeSets.length)).toEqual([2, 2]);
  });

  it('lists nodes other than roots', () => {
    const cache = chain();
    const second = record(
      cache.connect().pipe(
        d.transformToTree(
          (x) => x.parent,
          (node) => node.depth === 2,
        ),
      ),
    );
    cache.addOrUpdate({ id: 1 });
    expect(lastChanges(second).map(({ reason, key }) => `${reason} ${key}`)).toEqual(['add 3', 'remove 4']);
  });
});
