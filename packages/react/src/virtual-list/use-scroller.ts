import { type Comparer, isSameQuery } from 'deltaset';
import { type Frame, Scroller } from 'deltaset/dom';
import { type Observable, defer, distinctUntilChanged, filter, map } from 'rxjs';
import { checkDeps, streamOf, useStream } from '../use-stream.js';
import { shapeOfRows } from '../window-plan.js';
import { ownerInDevelopment } from './owner.js';
import type { AnyListProps } from './props.js';

/** There is no scroller while a server's snapshot shows. */
export interface Shown<T> {
  readonly scroller?: Scroller<T>;
  readonly frame: Frame<T>;
}

const NAME = 'VirtualList';
const LOADING: { frame: Frame<never> } = {
  frame: { status: 'loading', rows: [], parked: undefined, headers: [] },
};

/** Starts a scroller during the first render, so that this has rows, and gives its latest frame. */
export function useScroller<T>(props: AnyListProps<T>): Shown<T> {
  const { source, deps = [source], comparer, query, writes, serverSnapshot, style } = props;
  if (writes && !query) throw new TypeError(`${NAME}: writes need a query; for a stream, use withWrites`);
  const { rowHeight, overscan, initialHeight, stickToBottom, startAt } = props;
  const height = style?.height ?? style?.maxHeight;
  const start = JSON.stringify(startAt);
  // Only a new comparer or query reaches the running list. The rest is here so that no list takes over the run of one that starts otherwise.
  const input = { comparer, query, rowHeight, overscan, initialHeight, height, stickToBottom, start };
  const open = (inputs: Observable<typeof input>): Observable<Shown<T>> =>
    defer(() => {
      const comparers = inputs.pipe(
        map((next) => next.comparer),
        filter((next): next is Comparer<T> => next !== undefined),
        distinctUntilChanged(),
      );
      const queried = query && { index: source, queries: inputs.pipe(map((next) => next.query!)), writes };
      const rows = queried ?? (typeof source === 'function' ? source : streamOf(NAME, source));
      const scroller = new Scroller(NAME, rows, comparer && comparers, props, height);
      return scroller.frames.pipe(map((frame) => ({ scroller, frame })));
    });
  return useStream<Shown<T>, typeof input>(
    { hook: NAME, source, open, input, isSameInput: isSameQuery, fallback: LOADING, equals: Object.is },
    [
      ...checkDeps(NAME, deps),
      comparer === undefined,
      writes,
      query && shapeOfRows(query),
      ownerInDevelopment(),
    ],
    serverSnapshot && { serverSnapshot: shownOf(serverSnapshot.items) },
  );
}

function shownOf<T>(items: readonly T[]): Shown<T> {
  const rows = items.map((item, i) => ({ id: -1 - i, item }));
  return { frame: { ...LOADING.frame, status: rows.length > 0 ? 'rows' : 'empty', rows } };
}
