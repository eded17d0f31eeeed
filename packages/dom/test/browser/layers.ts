import { expect } from 'vitest';
import { inBlankPages } from './harness.js';

const react18 = (name) => `${import.meta.dirname}/../../../react-18/node_modules/${name}`;
const IN_REACT = `
  import { flush, renderInReact } from './in-react.js';
  Object.assign(window, { flush, virtualList: renderInReact });`;

const LAYERS = {
  renderVirtualList: [`Object.assign(window, { flush() {}, virtualList: dom.renderVirtualList });`],
  VirtualList: [IN_REACT],
  'VirtualList on React 18': [IN_REACT, { react: react18('react'), 'react-dom': react18('react-dom') }],
};

/** Pages in which `virtualList` renders a virtual list with one of the layers above, and `flush` waits for it. */
export function inPagesOf(layer, options = {}, more = '') {
  const [setUp, alias] = LAYERS[layer];
  const tab = inBlankPages(options, setUp + more, alias);
  const run = (action, argument) => tab.page.evaluate(action, argument);
  return {
    tab,
    run,
    soon: (action, argument) => expect.poll(() => run(action, argument), { timeout: 10_000 }),
    open: (count, options = {}, style = '') => run(openRows, [count, options, style]),
    async wheel(pixels, waitMs = 350) {
      await tab.page.mouse.move(100, 100);
      await tab.page.mouse.wheel(0, pixels);
      await tab.page.waitForTimeout(waitMs);
    },
  };
}

/** A cache of rows `{ id }`, least id first, 30 px each unless they are measured. Each row has a field. */
function openRows([count, options, style]) {
  const rows = (from, length) => Array.from({ length }, (_, i) => ({ id: from + i }));
  window.cache = new d.SourceCache((x) => x.id, rows(0, count).map(window.prepare ?? ((row) => row)));
  window.viewport = mount('div', { id: 'viewport', style: `height: 300px; ${style}` });
  window.nears = [];
  window.table = virtualList(viewport, window.sourceOf?.() ?? cache, {
    rowHeight: 30,
    comparer: window.isCutElsewhere ? undefined : (a, b) => a.id - b.id,
    create: ({ id }) =>
      make('div', {
        id: `row${id}`,
        innerHTML: '<span></span><input style="height: 9px; float: right">',
      }),
    update(row, { id, height = 20 + (Math.abs(id * 7) % 5) * 15 }) {
      row.firstChild.textContent = id;
      if (options.measure) Object.assign(row.style, { height: `${height}px`, overflow: 'hidden' });
    },
    onNear: (end) => nears.push(end),
    onPlace: (place) => (window.place = place),
    ...options,
  });
  let [least, most] = [0, count];
  window.prepend = (length) => cache.addOrUpdateMany(rows((least -= length), length));
  window.append = (length) => cache.addOrUpdateMany(rows((most += length) - length, length));
  const edge = () => viewport.getBoundingClientRect().top + viewport.clientTop;
  window.idAt = (y) => {
    flush();
    return Number(document.elementFromPoint(60, edge() + y).closest('[role=row]')?.textContent);
  };
  /** How far a row's top is below the view's, and its bottom above the view's. */
  window.gapsOf = (id) => {
    flush();
    const box = document.getElementById(`row${id}`)?.getBoundingClientRect();
    return (
      box && [box.top - edge(), edge() + viewport.clientHeight - box.bottom].map((gap) => Math.round(gap) + 0)
    );
  };
}
