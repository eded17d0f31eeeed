// @vitest-environment happy-dom
import { act, cleanup, render, renderHook } from '@testing-library/react';
import {
  ReactiveList,
  SourceCache,
  SourceList,
  asObservableCache,
  count,
  createWrites,
  filter,
  subscribeMany,
  transform,
} from 'deltaset';
import { ReactiveCommand, reactiveObject } from 'deltaset/mvvm';
import { useCommand, useItem, useItems, useProperty, useValue, useWindow } from 'deltaset/react';
import { Component, StrictMode, memo } from 'react';
import { renderToString } from 'react-dom/server';
import { Subject } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';

afterEach(cleanup);

const cacheOf = (...values) =>
  new SourceCache(
    (x) => x.id,
    values.map((v, id) => ({ id, v })),
  );
const descending = (a, b) => b.v - a.v;

/** Every value that a hook returns under StrictMode, without the repeats. */
function track(useHook, initialProps = undefined) {
  const seen = [];
  const hook = renderHook(
    (props) => {
      const text = JSON.stringify(useHook(props));
      if (seen.length === 0 || text !== seen.at(-1)) seen.push(text);
    },
    { wrapper: StrictMode, initialProps },
  );
  return { ...hook, seen };
}

/** Each hook, over one cache and one view model: what it shows first, and after item 0 becomes 9. */
describe.each([
  ['useItems', (cache) => useItems(cache).map(({ v }) => v), [1, 2], [9, 2]],
  ['useItem', (cache) => useItem(cache, 0).v, 1, 9],
  ['useItem of a stream', (cache) => useItem(cache.connect(), 0, []).v, 1, 9],
  ['useWindow', (cache) => useWindow(cache, { offset: 0, size: 1, comparer: descending }).items[0].v, 2, 9],
  [
    'useValue',
    (cache) =>
      useValue(
        cache.connect().pipe(
          filter(({ v }) => v > 1),
          count(),
        ),
        [],
      ),
    1,
    2,
  ],
  ['useProperty', (_, vm) => useProperty(vm, 'row.v'), 1, 9],
])('%s', (_, useHook, first, then) => {
  const setUp = () => {
    const cache = cacheOf(1, 2);
    const vm = reactiveObject({ row: cache.get(0) });
    return [cache, vm, () => cache.addOrUpdate((vm.row = { id: 0, v: 9 }))];
  };

  it('is right on the first render and after an edit, under StrictMode', () => {
    const [cache, vm, edit] = setUp();
    const { seen } = track(() => useHook(cache, vm));
    act(edit);
    expect(seen).toEqual([first, then].map((value) => JSON.stringify(value)));
  });

  it('misses no edit between the render and the subscription', () => {
    const [cache, vm, edit] = setUp();
    const View = () => (
      <p ref={(node) => void (node && vm.row.v === 1 && edit())}>{JSON.stringify(useHook(cache, vm))}</p>
    );
    expect(render(<View />).container.textContent).toBe(JSON.stringify(then));
  });

  it('renders on a server, and hydrates', () => {
    const [cache, vm] = setUp();
    const View = () => <p>{JSON.stringify(useHook(cache, vm))}</p>;
    const container = document.body.appendChild(document.createElement('div'));
    container.innerHTML = renderToString(<View />);
    expect([container.textContent, cache.publisher.observed]).toEqual([JSON.stringify(first), false]);
    const onRecoverableError = vi.fn();
    render(<View />, { container, hydrate: true, onRecoverableError });
    expect(onRecoverableError).not.toHaveBeenCalled();
  });
});

describe('useItems', () => {
  it('is right in the very render in which its dependencies change, and leaves nothing subscribed', () => {
    const list = new SourceList([1, 2, 3]);
    let live = 0;
    const counted = subscribeMany(() => (live++, () => live--));
    const { seen, rerender, unmount } = track(
      (least) => [
        least,
        useItems(
          list.connect().pipe(
            filter((n) => n >= least),
            counted,
          ),
          [least],
        ),
      ],
      1,
    );
    rerender(3);
    expect([seen, live]).toEqual([['[1,[1,2,3]]', '[3,[3]]'], 1]);
    unmount();
    expect(live).toBe(0);
  });

  it('renders one memoised row for one edit', () => {
    const list = new ReactiveList(Array.from({ length: 50 }, (_, id) => ({ id, v: 0 })));
    const rendered = [];
    const Row = memo(({ row }) => (rendered.push(row.id), (<li>{row.v}</li>)));
    const Rows = () => useItems(list).map((row) => <Row key={row.id} row={row} />);
    render(<Rows />);
    act(() => list.updateAt(7, (row) => void (row.v = 1)));
    act(() => list.move(0, 30));
    expect(rendered.slice(50)).toEqual([7]);
  });

  it.each(['at first', 'later'])('throws an error that comes %s to the boundary', (when) => {
    class Boundary extends Component {
      state = {};
      static getDerivedStateFromError = (error) => ({ error });
      render = () => this.state.error?.name ?? this.props.children;
    }
    const list = new SourceList(when === 'later' ? [] : ['{']);
    const View = () => useItems(list.connect().pipe(transform(JSON.parse)), []).length;
    const { container } = render(
      <Boundary>
        <View />
      </Boundary>,
      { onCaughtError() {} },
    );
    act(() => list.add('{'));
    expect(container.textContent).toBe('SyntaxError');
  });
});

describe('useItem', () => {
  it('renders for a refresh of its key and not for other keys, and follows a new key', () => {
    const cache = cacheOf(1, 2);
    const view = asObservableCache(cache.connect());
    let renders = 0;
    const { result, rerender } = renderHook((key) => (renders++, useItem(view, key)?.v), { initialProps: 0 });
    act(() => cache.addOrUpdate({ id: 1, v: 5 }));
    expect(renders).toBe(1);
    cache.get(0).v = 3;
    act(() => void cache.refresh(0));
    expect(result.current).toBe(3);
    rerender(1);
    expect(result.current).toBe(5);
  });
});

describe('useWindow', () => {
  it('steers the running pipeline, and tells of a new total', () => {
    const cache = cacheOf(1, 2, 3, 4);
    const project = vi.fn((x) => x);
    const { result, rerender } = renderHook(
      (request) => useWindow(cache.connect().pipe(transform(project)), request, []),
      {
        initialProps: { offset: 0, size: 2 },
        wrapper: StrictMode,
      },
    );
    project.mockClear();
    rerender({ offset: 1, size: 2, comparer: descending });
    const { items } = result.current;
    act(() => cache.addOrUpdate({ id: 9, v: 0 }));
    expect([
      result.current.items === items,
      items.map(({ v }) => v),
      result.current.offset,
      result.current.total,
    ]).toEqual([true, [3, 2], 1, 5]);
    expect(project).toHaveBeenCalledTimes(1);
  });
});

describe('useCommand', () => {
  it('shows the state, drops a second call, and leaves a failure to the command', () => {
    const run = new Subject();
    const work = vi.fn(() => run);
    const [command, failures] = [ReactiveCommand.create(work), []];
    command.thrownExceptions.subscribe((error) => failures.push(error));
    const { result } = renderHook(() => useCommand(command), { wrapper: StrictMode });
    const { execute } = result.current;
    act(() => ['a', 'b'].forEach((text) => execute(text)));
    expect(result.current).toEqual({ execute, canExecute: false, isExecuting: true });
    act(() => run.error('down'));
    expect([result.current.canExecute, failures, work.mock.calls.map(([text]) => text)]).toEqual([
      true,
      ['down'],
      ['a'],
    ]);
  });
});

it('shows that a row is pending, and then that it was refused', async () => {
  const row = { id: 1, v: 0 };
  const writes = createWrites({ keyOf: (x) => x.id, save: () => Promise.reject('no'), onError() {} });
  const { seen } = track(() => [!!useItem(writes.pending, 1), useItem(writes.refused, 1)?.error]);
  let saving;
  act(() => void (saving = writes.update(row, (draft) => void draft.v++)));
  await act(() => saving.catch(() => {}));
  act(() => writes.dismiss(1));
  expect(seen).toEqual(['[false,null]', '[true,null]', '[false,"no"]', '[false,null]']);
});

it('useItem gives undefined while nothing is selected', () => {
  const cache = new SourceCache((n) => n, [1]);
  const { result, rerender } = renderHook(({ key }) => useItem(cache, key), {
    initialProps: { key: undefined },
  });
  const seen = [result.current];
  for (const key of [1, null]) seen.push((rerender({ key }), result.current));
  expect(seen).toEqual([undefined, 1, undefined]);
});
