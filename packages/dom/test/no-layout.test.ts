// @vitest-environment jsdom
import { fromBatches } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { of } from 'rxjs';
import { expect, it } from 'vitest';

it.each([false, true])(
  'renders the first rows under jsdom, of data that was fetched once, measured: %s',
  (measure) => {
    const viewport = document.body.appendChild(document.createElement('div'));
    const table = renderVirtualList(viewport, fromBatches(of(Array(1000).keys())), {
      rowHeight: 30,
      measure,
      create: (n) => Object.assign(document.createElement('p'), { textContent: n }),
    });
    const shown = () => Array.from(viewport.querySelectorAll('p'), (row) => Number(row.textContent));
    expect([typeof ResizeObserver, shown().slice(0, 10)]).toEqual(['undefined', [...Array(10).keys()]]);
    table.scrollToIndex(500);
    expect(shown()).toContain(500);
  },
);
