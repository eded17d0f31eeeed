// @vitest-environment happy-dom
import { act, cleanup, render, renderHook, waitFor } from '@testing-library/react';
import {
  SourceCache,
  SourceList,
  createIndex,
  disposeMany,
  filter,
  fromBatches,
  sort,
  transform,
  virtualize,
} from 'deltaset';
import { connectViews, serveViews } from 'deltaset/remote';
import { useControl, useItem, useItems, useValue, useWindow } from 'deltaset/react';
import * as React from 'react';
import { renderToString } from 'react-dom/server';
import { Observable, Subject, map } from 'rxjs';
import { afterEach, describe, expect, inject, it, vi } from 'vitest';

const { Activity, StrictMode, Suspense, startTransition, useEffect, useLayoutEffect, useState } = React;

afterEach(() => {
  cleanup();
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** A list's stream that counts its subscriptions. */
function counting(list) {
  const counts = { opened: 0, open: 0 };
  const stream = () =>
    new Observable((subscriber) => {
      counts.opened++;
      counts.open++;
      subscriber.add(() => counts.open--);
      return list.connect().subscribe(subscriber);
    });
  return { counts, stream };
}

async function* pages() {
  for (const page of [[1, 2], [3], [4]]) yield page;
}
const settle = () => act(() => new Promise((resolve) => setTimeout(resolve, 5)));

it('runs on the React that the project names', () => {
  expect(React.version.split('.')[0]).toBe(inject('react') ?? '19');
});

describe.each([
  ['plainly', React.Fragment],
  ['under StrictMode', StrictMode],
])('a hook that is mounted %s', (_, wrapper) => {
  it.each([
    ['useItems', (stream) => useItems(stream, []).join()],
    ['useWindow', (stream) => useWindow(stream, { offset: 0, size: 9 }, []).items.join()],
  ])('subscribes once: %s', (_, useText) => {
    const list = new SourceList([1]);
    const { counts, stream } = counting(list);
    const View = () => useText(stream()) + useText(stream());
    const { container, unmount } = render(<View />, { wrapper });
    act(() => list.add(2));
    expect([container.textContent, counts]).toEqual(['1,21,2', { opened: 2, open: 2 }]);
    unmount();
    expect(counts.open).toBe(0);
  });

  it('loses no page of a generator', async () => {
    const generator = pages();
    const { result } = renderHook(() => useItems(fromBatches(generator), []), { wrapper });
    await settle();
    expect(result.current).toEqual([1, 2, 3, 4]);
  });

  it('disposes no live item, then or later, and follows a source in its own state', () => {
    vi.useFakeTimers();
    const item = { dispose: vi.fn() };
    const rows = new SourceList([item]);
    const { result, unmount } = renderHook(
      () => {
        const [own] = useState(() => new SourceList());
        return {
          own,
          shown: [useItems(rows.connect().pipe(disposeMany()), []), useItems(own.connect(), [])],
        };
      },
      { wrapper },
    );
    act(() => void vi.runAllTimers());
    act(() => result.current.own.add('mine'));
    expect([result.current.shown, item.dispose.mock.calls]).toEqual([[[item], ['mine']], []]);
    unmount();
    expect([item.dispose.mock.calls.length > 0, rows.publisher.observed]).toEqual([true, false]);
  });

  it('settles without deps, over a transform', () => {
    const list = new SourceList([1]);
    const { result } = renderHook(() => useItems(list.connect().pipe(transform((n) => ({ n })))), {
      wrapper,
    });
    for (let n = 2; n < 30; n++) act(() => list.add(n));
    expect(result.current).toHaveLength(29);
  });

  it("shows what a child's effect has mutated and refreshed", () => {
    const cache = new SourceCache((x) => x.id, [{ id: 1, v: 'old' }]);
    function Child() {
      useLayoutEffect(() => void (Object.assign(cache.get(1), { v: 'new' }) && cache.refresh(1)), []);
      return null;
    }
    const Parent = () => [useItem(cache, 1).v, <Child key="child" />];
    expect(render([<Parent key={1} />, <Parent key={2} />], { wrapper }).container.textContent).toBe(
      'newnew',
    );
  });

  it('is steered by useControl, and not rebuilt', () => {
    const [list, project] = [new SourceList(['ab', 'b', 'aa']), vi.fn((text) => text)];
    const { result, rerender } = renderHook(
      ({ text, sign }) => {
        const search = useControl((name) => name.startsWith(text), [text]);
        const order = useControl((a, b) => sign * a.localeCompare(b), [sign]);
        return useItems(list.connect().pipe(transform(project), filter(search), sort(order)), []);
      },
      { wrapper, initialProps: { text: 'a', sign: 1 } },
    );
    expect(result.current).toEqual(['aa', 'ab']);
    project.mockClear();
    rerender({ text: '', sign: -1 });
    expect([result.current, project.mock.calls]).toEqual([['b', 'ab', 'aa'], []]);
  });
});

describe('concurrent rendering', () => {
  it('names deps when each value of a stream would build it anew', () => {
    vi.spyOn(console, 'error').mockImplementation(() => {});
    let latest;
    renderHook(() => useValue((latest = new Subject())));
    expect(() => {
      for (let i = 0; i < 50; i++) act(() => latest.next(i));
    }).toThrow(/useValue: .*deps/);
  });

  it('lets go of a render that is thrown away', () => {
    vi.useFakeTimers();
    const { counts, stream } = counting(new SourceList([1]));
    const never = new Promise(() => {});
    function View() {
      useItems(stream(), []);
      throw never;
    }
    render(
      <Suspense>
        <View />
      </Suspense>,
    );
    act(() => void vi.runAllTimers());
    expect([counts.opened > 0, counts.open]).toEqual([true, 0]);
  });

  it('goes on with the run of a render that suspended', async () => {
    const stream = fromBatches(pages());
    let waiting = new Promise((resolve) => setTimeout(resolve, 1)).then(() => (waiting = undefined));
    function View() {
      const items = useItems(stream);
      if (waiting) throw waiting;
      return items.join();
    }
    const { container } = render(
      <Suspense>
        <View />
      </Suspense>,
    );
    await settle();
    expect(container.textContent).toBe('1,2,3,4');
  });

  it('gives two components over one stream a subscription each', () => {
    const list = new SourceList([1]);
    const { counts, stream } = counting(list);
    const shared = stream();
    const View = () => useItems(shared).join();
    const { container, rerender } = render([<View key={1} />, <View key={2} />]);
    rerender([<View key={2} />]);
    act(() => list.add(2));
    expect([container.textContent, counts]).toEqual(['1,2', { opened: 2, open: 1 }]);
  });

  it('does not tear when a list changes between two renders of a transition', async () => {
    const [list, commits] = [new SourceList([0]), []];
    function Count() {
      const { length } = useItems(list.connect(), []);
      useLayoutEffect(() => void commits.push(length));
      return length;
    }
    const Between = () => void (list.count === 1 && list.add(0));
    function App() {
      const [shows, show] = useState(false);
      useEffect(() => startTransition(() => show(true)), []);
      return shows && [<Count key={1} />, <Between key={2} />, <Count key={3} />];
    }
    render(<App />);
    await settle();
    expect(commits).toEqual([2, 2]);
  });

  it('lets go of a tree that is removed while suspended', async () => {
    const { counts, stream } = counting(new SourceList([1]));
    const never = new Promise(() => {});
    const View = () => useItems(stream(), []).join();
    function Gate({ isShut }) {
      if (isShut) throw never;
    }
    const tree = (isShut) => (
      <Suspense>
        <View />
        <Gate isShut={isShut} />
      </Suspense>
    );
    const { rerender, unmount } = render(tree(false));
    rerender(tree(true));
    expect(counts).toEqual({ opened: 1, open: 1 });
    unmount();
    await settle();
    expect(counts.open).toBe(0);
  });

  it.runIf(Activity)(
    'misses nothing while an Activity is hidden, and lets go when that is removed',
    async () => {
      const list = new SourceList([1]);
      const { counts, stream } = counting(list);
      const View = () => useItems(stream(), []).join();
      const tree = (mode) => (
        <Activity mode={mode}>
          <View />
        </Activity>
      );
      const { container, rerender, unmount } = render(tree('hidden'));
      for (const mode of ['visible', 'hidden', 'visible']) {
        await settle();
        act(() => list.add(list.count + 1));
        rerender(tree(mode));
      }
      expect([container.textContent, counts]).toEqual(['1,2,3,4', { opened: 1, open: 1 }]);
      rerender(tree('hidden'));
      unmount();
      await settle();
      expect(counts.open).toBe(0);
    },
  );
});

describe('hydration', () => {
  function hydrate(View, between) {
    const container = document.body.appendChild(document.createElement('div'));
    container.innerHTML = renderToString(<View />);
    between();
    const onRecoverableError = vi.fn();
    render(<View />, { container, hydrate: true, onRecoverableError });
    return [container.textContent, onRecoverableError.mock.calls];
  }

  it("starts from the server's snapshot, and then shows the live data", () => {
    const list = new SourceList([1]);
    const View = () => <p>{useItems(list, undefined, { serverSnapshot: [1] }).join()}</p>;
    expect(hydrate(View, () => list.add(2))).toEqual(['1,2', []]);
  });

  it('subscribes once on the server and once on the client', () => {
    const { counts, stream } = counting(new SourceList([1]));
    const View = () => <p>{useItems(stream(), []).join()}</p>;
    const shown = hydrate(View, () => expect(counts).toEqual({ opened: 1, open: 0 }));
    expect([shown, counts]).toEqual([['1', []], { opened: 2, open: 1 }]);
  });
});

it('useWindow sends its requests to a window that is cut elsewhere', () => {
  const list = new SourceList([1, 2, 3]);
  const cut = (requests) => list.connect().pipe(virtualize(requests));
  const { result, rerender } = renderHook((offset) => useWindow(cut, { offset, size: 1 }), {
    initialProps: 0,
  });
  rerender(2);
  expect(result.current).toEqual({ items: [3], offset: 2, total: 3 });
});

it('useWindow steers a remote view', async () => {
  const list = new SourceList([1, 2, 3]);
  const { port1, port2 } = new MessageChannel();
  using server = serveViews({ rows: (requests) => list.connect().pipe(virtualize(requests)) });
  using remote = connectViews(() => (server.accept(port1), port2));
  const { result, rerender } = renderHook(
    (offset) => useWindow((requests) => remote.view('rows', requests), { offset, size: 1 }, []),
    { initialProps: 0 },
  );
  const shows = (window) => waitFor(() => expect(result.current).toEqual(window), { timeout: 30_000 });
  expect(result.current).toEqual({ items: [], offset: 0, total: 0, isLoading: true });
  await shows({ items: [1], offset: 0, total: 3 });
  rerender(2);
  await shows({ items: [3], offset: 2, total: 3 });
});

it("useWindow takes an index's window, and follows a search", () => {
  const cache = new SourceCache((x) => x, ['fig', 'apple', 'pear']);
  using index = createIndex(cache, { name: (x) => x });
  const useFound = (text) => {
    const cut = (requests) =>
      index.window(requests.pipe(map((request) => ({ ...request, where: { name: { contains: text } } }))));
    return useWindow(cut, { offset: 0, size: 1 }, [text]);
  };
  const { result, rerender } = renderHook(useFound, { initialProps: 'p' });
  expect(result.current).toEqual({ items: ['apple'], offset: 0, total: 2 });
  rerender('f');
  act(() => cache.addOrUpdate('feijoa'));
  expect(result.current).toEqual({ items: ['feijoa'], offset: 0, total: 2 });
});
