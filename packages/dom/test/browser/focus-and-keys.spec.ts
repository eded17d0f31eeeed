import { describe, expect, it } from 'vitest';
import { engine } from './harness.js';
import { inPagesOf } from './layers.js';

const MORE = `
  import { connectViews, serveIndex, serveViews } from 'deltaset/remote';
  import { createStore } from 'deltaset/store';
  Object.assign(window, { connectViews, serveIndex, serveViews, createStore });`;

describe.each(['renderVirtualList', 'VirtualList'])('%s', (layer) => {
  const { tab, run, soon, open, wheel } = inPagesOf(layer, { hasScrollbars: true }, MORE);
  const press = (key) => tab.page.keyboard.press(key);

  /** A thousand rows by rank, a hundred to a team. Each has a field. */
  const openCut = (cut, options = {}) =>
    run(
      ([cut, options]) => {
        const keyOf = ({ id }) => id;
        window.cache = new d.SourceCache(
          keyOf,
          Array.from({ length: 1000 }, (_, id) => ({ id, rank: id, team: Math.floor(id / 100) })),
        );
        const index = d.createIndex(cache, { rank: (row) => row.rank, team: (row) => row.team });
        const server = serveViews({
          index: serveIndex(index, { maxQueryMs: 10_000 }),
          rows: (requests) => cache.connect().pipe(d.virtualize(requests, (a, b) => a.rank - b.rank)),
        });
        const { port1, port2 } = new MessageChannel();
        const remote = connectViews(() => (server.accept(port1), port2));
        const writes = d.createWrites({ keyOf, save: () => new Promise(() => {}) });
        const query = { orderBy: [{ rank: 'asc' }] };
        const grouped = { ...query, by: ['team'] };
        const [source, more] = {
          'an index': [index, { query }],
          'an index under writes': [index, { query, writes }],
          'a grouped index': [index, { query: grouped }],
          'a remote index': [remote.index('index'), { query }],
          'a remote index under writes': [remote.index('index'), { query, writes }],
          'a grouped remote index': [remote.index('index'), { query: grouped }],
          'a remote view': [(requests) => remote.view('rows', requests, { keyOf })],
          'a remote view under writes': [
            (requests) => remote.view('rows', requests, { keyOf }).pipe(d.withWrites(writes)),
          ],
          'a remote view without keys': [(requests) => remote.view('rows', requests)],
        }[cut];
        window.viewport = mount('div', { id: 'viewport', style: 'height: 300px' });
        const idOf = (row) => (row.type === 'group' ? `team${row.key}` : `row${(row.item ?? row).id}`);
        window.table = virtualList(viewport, source, {
          rowHeight: 30,
          create: (row) =>
            make('div', {
              id: idOf(row),
              style: 'background-color: white',
              innerHTML: `<span>${idOf(row)}</span><input>`,
            }),
          update() {},
          ...more,
          ...options,
        });
        window.textAt = (y) => (flush(), document.elementFromPoint(500, viewport.offsetTop + y).textContent);
        window.typed = () => (
          flush(),
          [
            document.activeElement.parentNode.id,
            document.activeElement.value,
            document.querySelectorAll('#row3').length,
          ]
        );
      },
      [cut, options],
    );
  const scrollTo = async (index) => {
    await run((index) => table.scrollToIndex(index, 'start'), index);
    await soon(
      (index) => (flush(), !viewport.ariaBusy && !!viewport.querySelector(`[aria-rowindex="${index + 1}"]`)),
      index,
    ).toBe(true);
  };

  it.each([
    'an index',
    'an index under writes',
    'a grouped index',
    'a remote index',
    'a remote index under writes',
    'a grouped remote index',
    'a remote view',
    'a remote view under writes',
    'a remote view without keys',
  ])('keeps a row that is typed in, over %s', async (cut) => {
    await openCut(cut);
    await tab.page.fill('#row3 input', 'ab');
    await scrollTo(40);
    expect(await run(() => typed())).toEqual(['row3', 'ab', 1]);
    if (!cut.includes('without keys'))
      await run(() => cache.addOrUpdate({ ...cache.get(3), note: 'edited meanwhile' }));
    await tab.page.keyboard.type('c');
    await soon(() => [typed(), document.getElementById('row3').ariaRowIndex !== null]).toEqual([
      ['row3', 'abc', 1],
      true,
    ]);

    await run(() => cache.addOrUpdate({ ...cache.get(3), rank: 80.5 }));
    await soon(() => (flush(), document.getElementById('row3')?.ariaRowIndex)).toBe(null);
    expect(await run(() => typed())).toEqual(['row3', 'abc', 1]);
    if (cut.includes('without keys')) return;
    await scrollTo(78);
    expect(await run(() => [typed(), Number(document.getElementById('row3').ariaRowIndex) > 80])).toEqual([
      ['row3', 'abc', 1],
      true,
    ]);

    await run(() => cache.remove(3));
    await soon(() => [typed()[2], document.activeElement.id]).toEqual([0, 'viewport']);
  });

  it.each(['a grouped index', 'a grouped remote index'])(
    'has sticky headers and keeps the place, over %s',
    async (cut) => {
      await openCut(cut, { stickyHeaders: true });
      await soon(() => textAt(5)).toBe('team0');
      await scrollTo(556);
      await soon(() => [textAt(5), textAt(35)]).toEqual(['team5', 'row550']);
      await run(() => cache.removeMany([1, 2, 501]));
      await soon(() => [viewport.ariaRowCount, textAt(5), textAt(35)]).toEqual(['1007', 'team5', 'row550']);
    },
  );

  it('keeps its sticky header among a million rows', async () => {
    await run(() => {
      const rows = new d.SourceList(Array(1e6).keys())
        .connect()
        .pipe(d.groupedRows({ by: [(n) => Math.floor(n / 1e5)] }));
      window.viewport = mount('div', { style: 'height: 300px' });
      const create = (row) =>
        make('div', {
          style: 'background-color: white',
          textContent: row.type === 'group' ? `group ${row.key}` : row.item,
        });
      window.table = virtualList(viewport, rows, { rowHeight: 40, stickyHeaders: true, create });
    });
    for (const item of [350_000, 650_000, 999_900]) {
      await run((item) => table.scrollToItem(item, 'start'), item);
      const top = async () => (
        await frame(),
        [20, 60].map((y) => document.elementFromPoint(60, viewport.offsetTop + y).textContent)
      );
      await soon(top).toEqual([`group ${Math.floor(item / 1e5)}`, `${item}`]);
    }
    expect(await run(() => viewport.scrollHeight)).toBe(8_500_000);
  });

  it('loses no key while rows are awaited', async () => {
    await openCut('a remote index');
    await soon(() => textAt(5)).toBe('row0');
    await tab.page.press('#viewport', 'Home');
    await run(() =>
      Array.from({ length: 10 }, () =>
        viewport.dispatchEvent(new KeyboardEvent('keydown', { key: 'PageDown' })),
      ),
    );
    await soon(() => table.activeItem.id).toBe(100);
  });

  it('keeps a row, its text and its being active when the server gives it a key', async () => {
    await run(async () => {
      const load = () => ({ rows: [{ id: 1 }, { id: 2 }] });
      const save = () => new Promise((resolve) => (window.answer = resolve));
      const { orders } = createStore({ tables: { orders: { keyOf: ({ id }) => id, load } }, save }).tables;
      await orders.refresh();
      void orders.add({ id: -1 });
      window.table = virtualList(mount('div', { style: 'height: 300px' }), orders, {
        rowHeight: 30,
        comparer: (a, b) => a.id - b.id,
        create: () => make('div', { innerHTML: '<span></span><input>' }),
        update: (row, { id }) => (row.firstChild.textContent = id),
      });
    });
    await tab.page.fill('[aria-rowindex="1"] input', 'ab');
    await run(() => answer({ orders: { changed: [{ id: 3 }], keys: [[-1, 3]] } }));
    const focused = () => (
      flush(),
      [document.activeElement.parentNode.textContent, document.activeElement.value, table.activeItem]
    );
    await soon(focused).toEqual(['3', 'ab', { id: 3 }]);
  });

  it("goes by Tab through the active row's fields and out, and by F2 and Escape in and out", async () => {
    await run(() => void mount('button', { id: 'before' }));
    await open(1000);
    await run(() => void mount('input', { id: 'after' }));
    await tab.page.focus('#viewport');
    for (const key of ['Home', 'PageDown', 'PageDown']) await press(key);
    const seen = [];
    for (const key of ['Tab', 'Tab', 'Shift+Tab', 'Shift+Tab', 'F2', 'Escape']) {
      await press(key);
      seen.push(await run(async () => (await frame(), document.activeElement.closest('[id]').id)));
    }
    expect(seen).toEqual(['row20', 'after', 'row20', 'viewport', 'row20', 'viewport']);
    await soon(() => document.querySelectorAll('[inert]').length).toBe(0);
  });

  it.each([false, true])(
    'scrolls smoothly to a row while others arrive above, measured: %s',
    async (measure) => {
      await open(100_000, { measure });
      const ids = await run(async () => {
        const ids = [];
        table.scrollToIndex(50_000, { align: 'start', behavior: 'smooth' });
        ids.push(idAt(5));
        while (gapsOf(50_000)?.[0] !== 0 && ids.length < 500) {
          await new Promise(requestAnimationFrame);
          ids.push(idAt(5));
          if (ids.length > 2) prepend(3);
        }
        return ids;
      });
      expect([ids[0], ids.at(-1), ids]).toEqual([0, 50_000, ids.toSorted((a, b) => a - b)]);
      expect(ids.filter((id) => id > 49_900 && id < 50_000).length).toBeGreaterThan(0);
    },
  );

  it('ends a smooth scroll when the reader scrolls, and refuses an option that it lacks', async () => {
    await open(1000);
    await run(async () => {
      table.scrollToIndex(500, { behavior: 'smooth' });
      await new Promise(requestAnimationFrame);
      viewport.scrollTop = 3000;
    });
    await wheel(0, 600);
    expect(await run(() => idAt(5))).toBe(100);
    await expect(run(() => table.scrollToIndex(1, { block: 'start' }))).rejects.toThrow(
      'there is no option block',
    );
  });

  it.each(['instant', 'smooth'])(
    'leaves no blank when a row near the end cannot reach the top: %s',
    async (behavior) => {
      await open(1000, { overscan: 0, measure: true });
      await run((behavior) => table.scrollToIndex(998, { align: 'start', behavior }), behavior);
      await soon(() => [gapsOf(999)?.[1], Number.isInteger(idAt(5))]).toEqual([0, true]);
      await run(() => cache.removeWhere(({ id }) => id >= 30));
      await soon(() => [gapsOf(29)?.[1], Number.isInteger(idAt(5))]).toEqual([0, true]);
    },
  );

  it('does not go back to the active row while the reader scrolls and rows change', async () => {
    await open(1000);
    await tab.page.click('#row2 span');
    await run(
      async () => ((viewport.scrollTop = 3000), await frame(), cache.addOrUpdate({ id: 2 }), prepend(1)),
    );
    expect(await run(async () => (await frame(), [idAt(5), table.activeItem.id]))).toEqual([100, 2]);
  });

  it('follows a drag of the scrollbar while rows come and go', async () => {
    await tab.page.addStyleTag({
      content:
        '::-webkit-scrollbar { width: 15px } ::-webkit-scrollbar-thumb { min-height: 40px; background: gray }',
    });
    await open(10_000, {}, 'width: 400px');
    const { right, top } = await run(() => viewport.getBoundingClientRect().toJSON());
    // Firefox's own scrollbar has a button above its thumb.
    const [x, y] = [right - 6, top + (engine === 'firefox' ? 22 : 20)];
    await tab.page.mouse.move(x, y);
    await tab.page.mouse.down();
    await run(
      () => void (window.feed = setInterval(() => (prepend(2), cache.remove(cache.keys()[5000])), 20)),
    );
    const shares = [];
    for (const dy of [40, 80, 120]) {
      await tab.page.mouse.move(x, y + dy);
      await soon((least) => table.place.index / cache.count > least, dy / 330).toBe(true);
      shares.push(await run(() => [Number.isInteger(idAt(150)), table.place.index / cache.count]));
    }
    await tab.page.mouse.up();
    const dropped = await run(async () => (await frame(), idAt(150)));
    await tab.page.waitForTimeout(400);
    expect(shares.map(([isFilled, share], i) => isFilled && share < (i + 1) * 0.2)).toEqual([
      true,
      true,
      true,
    ]);
    expect(await run(() => (clearInterval(feed), Math.abs(idAt(150))))).toBeCloseTo(dropped, -2);
  });
});
