// This part of the frames suite runs in the browser.
import { SourceCache, filter, groupedRows, sum } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { VirtualList } from 'deltaset/react';
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { type Row, byDelayThenId, isLong, randomFrom, redelayed } from '../rows.js';
import { LEVELS, lineOf, plainLines } from '../tables/grouped.js';

const UPDATES_A_SECOND = 10_000;
const ROW_HEIGHT = 30;
const textOf = ({ id, origin, delay, distance }: Row): string =>
  `${id} ${origin} ${delay} min ${distance} mi`;

type Table = (viewport: HTMLElement, rows: readonly Row[]) => (edits: readonly Row[]) => void;

const TABLES = {
  deltaset(viewport, rows) {
    const source = new SourceCache((row: Row) => row.id, rows);
    renderVirtualList(viewport, source.connect().pipe(filter(isLong)), {
      rowHeight: ROW_HEIGHT,
      comparer: byDelayThenId,
      create: () => document.createElement('p'),
      update: (node, row) => (node.textContent = textOf(row)),
    });
    return (edits) => source.addOrUpdateMany(edits);
  },
  'deltaset, grouped'(viewport, rows) {
    const source = new SourceCache((row: Row) => row.id, rows);
    const lines = source
      .connect()
      .pipe(
        groupedRows({ by: LEVELS, comparer: byDelayThenId, totals: (s) => s.pipe(sum((row) => row.delay)) }),
      );
    renderVirtualList(viewport, lines, {
      rowHeight: ROW_HEIGHT,
      create: () => document.createElement('p'),
      update: (node, row) => (node.textContent = lineOf(row)),
    });
    return (edits) => source.addOrUpdateMany(edits);
  },
  'deltaset, React'(container, rows) {
    const source = new SourceCache((row: Row) => row.id, rows);
    const list = createElement(VirtualList<Row>, {
      source: source.connect().pipe(filter(isLong)),
      comparer: byDelayThenId,
      rowHeight: ROW_HEIGHT,
      style: { height: 20 * ROW_HEIGHT },
      children: (row) => createElement('p', null, textOf(row)),
    });
    flushSync(() => createRoot(container).render(list));
    // React would render a moment later, outside of what is timed.
    return (edits) => flushSync(() => source.addOrUpdateMany(edits));
  },
  recompute(viewport, initial) {
    const rows = [...initial];
    const nodes = Array.from({ length: 29 }, () => viewport.appendChild(document.createElement('p')));
    return (edits) => {
      for (const row of edits) rows[row.id] = row;
      const sorted = rows.filter(isLong).sort(byDelayThenId);
      nodes.forEach(
        (node, i) => node.textContent === textOf(sorted[i]) || (node.textContent = textOf(sorted[i])),
      );
    };
  },
} satisfies Record<string, Table>;

export type Mode = keyof typeof TABLES;

/** Feeds a table for a while. Gives the script time of each frame, and the rows shown beside the right ones. */
export async function run(
  mode: Mode,
  rows: Row[],
  seconds: number,
): Promise<{ times: number[]; shown: unknown[]; expected: string[] }> {
  const viewport = document.body.appendChild(document.createElement('div'));
  viewport.style.height = `${20 * ROW_HEIGHT}px`;
  const [apply, random, times] = [TABLES[mode](viewport, rows), randomFrom(1), [] as number[]];
  const began = await new Promise(requestAnimationFrame);
  for (let elapsed = 0, sent = 0; elapsed < seconds * 1000;) {
    elapsed = (await new Promise(requestAnimationFrame)) - began;
    const due = Math.floor((elapsed * UPDATES_A_SECOND) / 1000);
    const edits = Array.from({ length: due - sent }, () => redelayed(rows, random(rows.length), random));
    sent = due;
    for (const row of edits) rows[row.id] = row;
    const start = performance.now();
    apply(edits);
    times.push(performance.now() - start);
  }
  const shown = Array.from(viewport.querySelectorAll('p'), (node) => node.textContent);
  const expected =
    mode === 'deltaset, grouped'
      ? plainLines(rows, () => true, 29)
      : rows.filter(isLong).sort(byDelayThenId).slice(0, 29).map(textOf);
  return { times, shown, expected };
}
