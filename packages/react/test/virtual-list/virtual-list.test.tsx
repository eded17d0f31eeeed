// @vitest-environment happy-dom
import { act, cleanup, fireEvent, render, renderHook } from '@testing-library/react';
import { SourceCache, createIndex, filter, virtualize } from 'deltaset';
import { VirtualList, useWindow } from 'deltaset/react';
import { Component, StrictMode, createRef, useState } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { NEVER, Subject, delayWhen, of, switchMap, take, throwError } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';

afterEach(cleanup);

const rows = (from, length) => Array.from({ length }, (_, i) => ({ id: from + i }));
const cacheOf = (count) => new SourceCache((x) => x.id, rows(0, count));
const byId = (a, b) => a.id - b.id;
const texts = (container) => Array.from(container.querySelectorAll('[role=row]'), (row) => row.textContent);
const idOf = ({ id }) => id;

describe('VirtualList', () => {
  it('renders one row for one edit, and none for a row that only moves', () => {
    const [cache, row] = [cacheOf(1000), vi.fn(idOf)];
    render(<VirtualList source={cache} comparer={byId} rowHeight={30} children={row} />);
    const renderedBy = (edit) => (row.mockClear(), act(edit), row.mock.calls.map(([{ id }]) => id));
    expect(renderedBy(() => cache.addOrUpdate({ id: 5, isEdited: true }))).toEqual([5]);
    expect(renderedBy(() => cache.refresh(6))).toEqual([6]);
    expect(renderedBy(() => cache.addOrUpdate({ id: -1 }))).toEqual([-1]);
    expect(renderedBy(() => cache.addOrUpdate({ id: 900 }))).toEqual([]);
  });

  it("keeps a row's state with its item through a new order, and gives it to no other source's row", () => {
    const Counter = ({ id }) => {
      const [count, setCount] = useState(0);
      return <button onClick={() => setCount(count + 1)}>{`${id}:${count}`}</button>;
    };
    const cache = cacheOf(3);
    const list = (source, comparer) => (
      <VirtualList source={source} comparer={comparer} rowHeight={30}>
        {(item) => <Counter {...item} />}
      </VirtualList>
    );
    const { container, rerender, getByText } = render(list(cache, byId), { wrapper: StrictMode });
    fireEvent.click(getByText('0:0'));
    rerender(list(cache, (a, b) => b.id - a.id));
    act(() => cache.addOrUpdate({ id: 0 }));
    expect(texts(container)).toEqual(['2:0', '1:0', '0:1']);
    rerender(list(cacheOf(2), byId));
    expect([texts(container), cache.publisher.observed]).toEqual([['0:0', '1:0'], false]);
  });

  it('shows its fallback, then that it is empty, then rows', () => {
    const [cache, started] = [cacheOf(0), new Subject()];
    const source = started.pipe(switchMap(() => cache.connect()));
    const { container } = render(
      <VirtualList source={source} rowHeight={30} fallback="Loading" empty="None" children={idOf} />,
    );
    const seen = [() => {}, () => started.next(), () => cache.addOrUpdate({ id: 7 })].map(
      (step) => (act(step), container.textContent),
    );
    expect(seen).toEqual(['Loading', 'None', '7']);
  });

  it('passes other props on, and follows new options where it is', () => {
    const [cache, ref] = [cacheOf(1000), createRef()];
    const list = (props) => (
      <VirtualList
        ref={ref}
        source={cache}
        aria-label="Ids"
        rowProps={({ id }) => ({ title: `row ${id}` })}
        children={idOf}
        {...props}
      />
    );
    const { getByLabelText, getByTitle, rerender } = render(list({ rowHeight: 30, startAt: 500 }));
    rerender(list({ rowHeight: 50, startAt: 0, overscan: 0 }));
    const names = getByLabelText('Ids').getAttributeNames().sort();
    expect(names).toEqual(['aria-label', 'aria-rowcount', 'role', 'style', 'tabindex']);
    expect([ref.current.place.index, getByTitle('row 500').getAttribute('aria-rowindex')]).toEqual([
      500,
      '501',
    ]);
  });

  it.each([
    [{ source: throwError(() => new Error('offline')) }, 'offline'],
    [{ rowHeight: 0 }, 'VirtualList: rowHeight must be a number above 0, got 0'],
    [{ startAt: -1 }, 'VirtualList: startAt must be an integer of 0 or more, got -1'],
    [{ source: [] }, 'VirtualList: expected a stream of changesets or a live collection'],
    [{ children: <p /> }, 'VirtualList: its child must be a function'],
    [{ source: () => NEVER, comparer: byId }, 'VirtualList: comparer and stickyHeaders need all rows'],
  ])('throws to an error boundary: %#', (props, message) => {
    class Boundary extends Component {
      state = {};
      static getDerivedStateFromError = (error) => ({ error });
      render = () => this.state.error?.message ?? this.props.children;
    }
    using _ = vi.spyOn(console, 'error').mockImplementation(() => {});
    const list = <VirtualList source={cacheOf(1)} rowHeight={30} children={idOf} {...props} />;
    expect(render(<Boundary>{list}</Boundary>).container.textContent).toContain(message);
  });

  describe('on a server', () => {
    const hydrate = (list, onClient = list) => {
      const container = document.createElement('div');
      container.innerHTML = renderToString(list);
      const [served, first, errors] = [texts(container), container.querySelector('[role=row]'), []];
      let root;
      act(
        () =>
          void (root = hydrateRoot(container, onClient, {
            onRecoverableError: (error) => errors.push(error),
          })),
      );
      const result = { served, live: texts(container), isKept: container.contains(first), errors };
      act(() => root.unmount());
      return result;
    };

    it.each([
      [{}, 0],
      [{ startAt: 500 }, 500],
      [{ stickToBottom: true }, 996],
    ])('renders its first rows, which the client takes over: %o', (props, first) => {
      const cache = cacheOf(1000);
      const source = createIndex(cache, {}).window;
      const shown = rows(first, 4).map(({ id }) => `${id}`);
      const list = (
        <VirtualList
          source={source}
          rowHeight={30}
          overscan={0}
          style={{ height: 90 }}
          children={idOf}
          {...props}
        />
      );
      expect(hydrate(list)).toEqual({ served: shown, live: shown, isKept: true, errors: [] });
    });

    it('lets go of its source', () => {
      const cache = cacheOf(5);
      renderToString(
        <VirtualList source={cache.connect().pipe(filter(() => true))} rowHeight={30} children={idOf} />,
      );
      expect(cache.publisher.observed).toBe(false);
    });

    it('renders a snapshot, and then the live rows where the ref has asked for them', () => {
      const ref = (list) => void list?.scrollToIndex(50, 'start');
      const props = {
        rowHeight: 30,
        overscan: 0,
        initialHeight: 30,
        serverSnapshot: { items: rows(7, 1) },
        children: idOf,
      };
      const result = hydrate(
        <VirtualList source={NEVER} {...props} />,
        <VirtualList source={cacheOf(99)} ref={ref} {...props} />,
      );
      expect(result).toMatchObject({ served: ['7'], live: ['50', '51'], errors: [] });
    });
  });
});

describe('useWindow', () => {
  it('keeps the row of its anchor, with its draft, when rows arrive above', () => {
    const cache = cacheOf(100);
    function Page() {
      const [anchor, setAnchor] = useState();
      const { items, offset } = useWindow(cache, { offset: 0, size: 10, anchor, comparer: byId });
      return items.map(({ id }, i) => (
        <input
          key={id}
          title={id}
          onFocus={() => setAnchor(offset + i)}
          onBlur={() => setAnchor(undefined)}
        />
      ));
    }
    const { getByTitle, queryByTitle } = render(<Page />, { wrapper: StrictMode });
    const field = getByTitle('3');
    fireEvent.focus(field);
    act(() => cache.addOrUpdateMany(rows(-12, 12)));
    fireEvent.focus(getByTitle('8'));
    act(() => cache.addOrUpdateMany(rows(-15, 3)));
    expect(getByTitle('3')).toBe(field);
    fireEvent.blur(field);
    expect([queryByTitle('3'), getByTitle('-15').previousSibling]).toEqual([null, null]);
  });

  it('says when rows have yet to arrive, and when they answer an earlier request', () => {
    const [cache, answers] = [cacheOf(10), new Subject()];
    const cut = (requests) =>
      answers.pipe(
        take(1),
        switchMap(() =>
          cache.connect().pipe(virtualize(requests.pipe(delayWhen((_, i) => (i ? answers : of(0)))), byId)),
        ),
      );
    const { result, rerender } = renderHook((offset) => useWindow(cut, { offset, size: 1 }), {
      initialProps: 0,
    });
    const seen = [() => {}, () => answers.next(), () => rerender(5), () => answers.next()].map(
      (step) => (act(step), result.current),
    );
    expect(seen).toEqual([
      { items: [], offset: 0, total: 0, isLoading: true },
      { items: [{ id: 0 }], offset: 0, total: 10 },
      { items: [{ id: 0 }], offset: 0, total: 10, isOutdated: true },
      { items: [{ id: 5 }], offset: 5, total: 10 },
    ]);
  });
});
