// @vitest-environment happy-dom
import '@angular/compiler';
import {
  ApplicationRef,
  Injector,
  computed,
  provideZonelessChangeDetection,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import {
  SourceCache,
  count,
  filter,
  createIndex,
  createWrites,
  fromBatches,
  transform,
  virtualize,
} from 'deltaset';
import {
  itemSignal,
  itemsSignal,
  toControl,
  valueSignal,
  viewModelSignal,
  windowSignal,
} from 'deltaset/angular';
import { reactiveObject } from 'deltaset/mvvm';
import { connectViews, serveViews } from 'deltaset/remote';
import { Subject, of, switchMap } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';

let app: ApplicationRef, cache;
const within = (action) => runInInjectionContext(app.injector, action);
const values = (items) => items.map(({ v }) => v);
beforeEach(async () => {
  app = await createApplication({ providers: [provideZonelessChangeDetection()] });
  cache = new SourceCache(
    (x) => x.id,
    [3, 1, 2].map((v, id) => ({ id, v })),
  );
});
afterEach(() => app.destroy());

describe('toControl', () => {
  it('has its value at once, and steers a pipeline without rebuilding it', () => {
    const [least, project] = [signal(2), vi.fn((x) => x)];
    const atLeast = (n) => (x) => x.v >= n;
    const rows = within(() =>
      itemsSignal(cache.connect().pipe(transform(project), filter(toControl(() => atLeast(least()))))),
    );
    expect(values(rows())).toEqual([3, 2]);
    least.set(3);
    app.tick();
    expect([values(rows()), project.mock.calls.length]).toEqual([[3], 3]);
  });

  it('does not repeat its first value, and passes an error on', () => {
    const [text, seen] = [signal('1'), []];
    within(() => toControl(() => JSON.parse(text()))).subscribe({
      next: (n) => seen.push(n),
      error: (e) => seen.push(e.name),
    });
    app.tick();
    text.set('{');
    app.tick();
    expect(seen).toEqual([1, 'SyntaxError']);
  });
});

describe('the signals', () => {
  it('end with their injector, and need one', () => {
    const injector = Injector.create({ providers: [], parent: app.injector });
    const size = valueSignal(cache.connect().pipe(count()), { injector });
    itemsSignal(cache, { injector });
    windowSignal(cache, { offset: 0, size: 1 }, { injector });
    injector.destroy();
    cache.clear();
    expect([size(), cache.publisher.observed]).toEqual([3, false]);
    expect(() => itemsSignal(cache)).toThrow(/itemsSignal\(\) can only be used within an injection context/);
  });

  it("throw a stream's error when read, and name a wrong argument", () => {
    const rows = within(() => itemsSignal(cache.connect().pipe(transform(() => JSON.parse('{')))));
    expect(rows).toThrow(SyntaxError);
    expect(() => within(() => itemsSignal([1]))).toThrow('itemsSignal: expected a stream');
    expect(() => within(() => toControl(of(1)))).toThrow('toControl: expected a signal');
  });

  it('itemSignal follows its key, and a change in place', () => {
    const key = signal(0);
    const item = within(() => itemSignal(cache, key));
    const v = computed(() => item().v);
    expect(v()).toBe(3);
    cache.get(0).v = 9;
    cache.refresh(0);
    expect(v()).toBe(9);
    key.set(1);
    app.tick();
    expect(v()).toBe(1);
  });

  it('windowSignal pages and sorts data that was fetched once', () => {
    const [offset, comparer] = [signal(0), signal((a, b) => a - b)];
    const page = within(() =>
      windowSignal(fromBatches(of([3, 1, 2])), () => ({ offset: offset(), size: 2 }), { comparer }),
    );
    expect(page()).toEqual({ items: [1, 2], offset: 0, total: 3 });
    offset.set(1);
    comparer.set((a, b) => b - a);
    app.tick();
    expect(page()).toEqual({ items: [2, 1], offset: 1, total: 3 });
  });

  it('windowSignal takes a window that is cut elsewhere', () => {
    const cut = (requests) => cache.connect().pipe(virtualize(requests, (a, b) => a.v - b.v));
    expect(values(within(() => windowSignal(cut, { offset: 1, size: 1 }))().items)).toEqual([2]);
  });

  it("windowSignal takes an index's window", () => {
    using index = createIndex(cache, { v: (x) => x.v });
    const request = signal({ offset: 0, size: 1 });
    const window = within(() => windowSignal(index.within({ v: { gt: 1 } }).window, request));
    expect([values(window().items), window().total]).toEqual([[3], cache.count - 1]);
  });

  it('windowSignal steers a remote view', async () => {
    const { port1, port2 } = new MessageChannel();
    using server = serveViews({
      rows: (args) => cache.connect().pipe(virtualize(args, (a, b) => a.v - b.v)),
    });
    using remote = connectViews(() => (server.accept(port1), port2));
    const request = signal({ offset: 0, size: 1 });
    const window = within(() => windowSignal((requests) => remote.view('rows', requests), request));
    const shows = (wanted) => vi.waitFor(() => expect(values(window().items)).toEqual(wanted), 30_000);
    await shows([1]);
    request.set({ offset: 1, size: 2 });
    await shows([2, 3]);
  });

  it('viewModelSignal follows the latest view model of a signal', () => {
    const [first, second] = ['a', 'b'].map((name) => reactiveObject({ name }));
    const current = signal(first);
    const vm = within(() => viewModelSignal(current));
    const name = computed(() => vm().name);
    current.set(second);
    app.tick();
    expect(name()).toBe('b');
    second.name = 'c';
    expect(name()).toBe('c');
  });
});

it('shows that a row is pending, and then that it was refused', async () => {
  const writes = createWrites({ keyOf: (x) => x.id, save: () => Promise.reject('no'), onError() {} });
  const [pending, refused] = within(() => [itemSignal(writes.pending, 1), itemSignal(writes.refused, 1)]);
  const saving = writes.update(cache.get(1), (draft) => void draft.v++);
  expect([pending().key, refused()]).toEqual([1, undefined]);
  await saving.catch(() => {});
  expect([pending(), refused().error]).toEqual([undefined, 'no']);
});

it('windowSignal says that it is loading, and follows its anchor', () => {
  const started = new Subject();
  const source = started.pipe(switchMap(() => cache.connect()));
  const window = within(() =>
    windowSignal(source, { offset: 0, size: 1, anchor: 0 }, { comparer: (a, b) => a.id - b.id }),
  );
  expect(window()).toEqual({ items: [], offset: 0, total: 0, isLoading: true });
  started.next();
  const [first] = window().items;
  cache.addOrUpdate({ id: -1 });
  expect(window()).toEqual({ items: [first], offset: 1, total: cache.count });
});
