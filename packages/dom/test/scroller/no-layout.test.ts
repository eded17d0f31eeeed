// @vitest-environment jsdom
import { SourceList, fromBatches } from 'deltaset';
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

it('leaves alone what is not its own: fields that look like an outline, a busy viewport and a foreign node', () => {
  const quakes = new SourceList(
    Array.from({ length: 5000 }, (_, i) => ({ depth: 1 + (i % 50), isOpen: false })),
  );
  const viewport = document.body.appendChild(document.createElement('div'));
  const table = renderVirtualList(viewport, quakes, {
    rowHeight: 30,
    create: () => document.createElement('p'),
  });
  viewport.setAttribute('aria-busy', 'true');
  table.scrollToIndex(4020, 'start');
  table.scrollToIndex(4021, 'start');
  const ghost = document.createElement('div');
  viewport.querySelector('p').before(ghost);
  quakes.replaceAt(4025, { depth: 3 });
  expect([table.place.index, viewport.getAttribute('aria-busy'), ghost.attributes.length]).toEqual([
    4021,
    'true',
    0,
  ]);
});
