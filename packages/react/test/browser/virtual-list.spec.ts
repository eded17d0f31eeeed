import { expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const tab = inBlankPages(
  {},
  `
  import * as React from 'react';
  import { createPortal } from 'react-dom';
  import { createRoot } from 'react-dom/client';
  import { VirtualList } from 'deltaset/react';
  const h = React.createElement;
  const rows = (from, length) => Array.from({ length }, (_, i) => ({ id: from + i }));
  const cache = new d.SourceCache((x) => x.id, rows(0, 1000));
  const comparer = (a, b) => a.id - b.id;
  const root = createRoot(mount('main'));
  Object.assign(window, {
    React, h, rows, cache, createPortal,
    show: (node) => root.render(h(React.StrictMode, null, node)),
    list: (props, row = ({ id }) => id) =>
      h(VirtualList, { source: cache, comparer, rowHeight: 30, measure: true, style: { height: 300 }, ...props }, row),
    textAt: (y, page = document) => page.elementFromPoint(20, 8 + y).textContent,
  });`,
);
const run = (action) => tab.page.evaluate(action);
const soon = (action) => expect.poll(() => run(action), { timeout: 10_000 });

it('shows rows that suspend, at first and far down, where the reader has scrolled', async () => {
  await run(() => {
    const pages = new Map();
    const load = (page) =>
      pages.get(page) ?? pages.set(page, new Promise((resolve) => setTimeout(resolve, 150))).get(page);
    const Row = ({ id }) => (React.use(load(Math.floor(id / 100))), h('div', { style: { height: 30 } }, id));
    show(
      h(
        React.Suspense,
        { fallback: 'Wait' },
        list({}, (item) => h(Row, item)),
      ),
    );
  });
  await soon(() => [textAt(5), textAt(295)]).toEqual(['0', '9']);
  await run(() => void (document.querySelector('[role=grid]').scrollTop = 30 * 550));
  await soon(() => [textAt(5), textAt(295)]).toEqual(['550', '559']);
});

it('keeps its place in a hidden Activity, while rows arrive above', async () => {
  await run(() => {
    const element = list({ startAt: 500 });
    window.setMode = (mode) => show(h(React.Activity, { mode }, element));
    setMode('visible');
  });
  await soon(() => textAt(5)).toBe('500');
  await run(
    async () => (setMode('hidden'), await frame(), cache.addOrUpdateMany(rows(-70, 70)), await frame()),
  );
  await run(() => setMode('visible'));
  await soon(() => textAt(5)).toBe('500');
});

it("scrolls for its parent's layout effect, and lets callbacks set state", async () => {
  await run(() => {
    function Picker() {
      const ref = React.useRef();
      const [place, setPlace] = React.useState();
      React.useLayoutEffect(() => ref.current.scrollToIndex(990, 'start'), []);
      const onNear = (end) =>
        end === 'end' && cache.count < 1200 && cache.addOrUpdateMany(rows(cache.count, 5));
      return h(
        'div',
        null,
        list({ ref, onPlace: setPlace, onNear }, ({ id }) => h('div', { style: { height: 30 } }, id)),
        h('output', null, place?.index),
      );
    }
    show(h(Picker));
  });
  await soon(() => [textAt(5), document.querySelector('output')?.value, cache.count]).toEqual([
    '990',
    '990',
    1015,
  ]);
});

it("keeps a focused row's state far out of sight, and does not snap back to it", async () => {
  await run(() => {
    const Row = ({ id }) => {
      const [draft, setDraft] = React.useState('');
      return h('input', { id: `field${id}`, value: draft, onChange: ({ target }) => setDraft(target.value) });
    };
    show(list({ measure: false, startAt: 500 }, (item) => h(Row, item)));
  });
  await tab.page.fill('#field503', 'ab');
  for (const top of [29_000, 100]) {
    await tab.page.evaluate((top) => void (document.querySelector('[role=grid]').scrollTop = top), top);
    await soon(async () => (await frame(), document.querySelector('[role=grid]').scrollTop)).toBe(top);
  }
  await tab.page.keyboard.type('c');
  await soon(() => [
    document.activeElement.id,
    document.activeElement.value,
    document.activeElement.parentNode.ariaRowIndex,
  ]).toEqual(['field503', 'abc', '504']);
});

it('follows its size inside a frame', async () => {
  await run(() => {
    window.inner = mount('iframe', { style: 'height: 700px' }).contentDocument;
    show(createPortal(list({ measure: false }), inner.body));
  });
  await soon(() => textAt(295, inner)).toBe('9');
  await run(() => void (inner.querySelector('[role=grid]').style.height = '600px'));
  await soon(() => textAt(595, inner)).toBe('19');
});
