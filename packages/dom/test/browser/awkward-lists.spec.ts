import { describe, expect, it } from 'vitest';
import { engine } from './harness.js';
import { inPagesOf } from './layers.js';

const REMOTE = `
  import { connectViews, serveViews } from 'deltaset/remote';
  Object.assign(window, { connectViews, serveViews });`;

describe.each(['renderVirtualList', 'VirtualList'])('%s', (layer) => {
  const { tab, run, soon, open, wheel } = inPagesOf(layer, {}, REMOTE);
  const heights = (heightOf) =>
    run(`window.prepare = (row) => ({ ...row, height: (${heightOf})(row.id) }); 0`);

  describe('with uneven rows', () => {
    it('scrolls through a run of short rows among tall ones', async () => {
      await heights((id) => (id >= 40 && id < 55 ? 20 : 80));
      await open(200, { measure: true, rowHeight: 80 });
      await run(() => table.scrollToIndex(30, 'start'));
      for (let turn = 0; turn < 25; turn++) await wheel(60, 40);
      await soon(() => gapsOf(60)?.[0]).toBe(0);
    });

    it.each([30, 600])('fills a chat whose last %i rows have no height', async (count) => {
      await heights(`(id) => (id >= ${1000 - count} ? 0 : 30)`);
      await open(1000, { measure: true, stickToBottom: true });
      await soon(() => [idAt(5), idAt(295)]).toEqual([990 - count, 999 - count]);
    });

    it('fills the view when rows are hidden by a style', async () => {
      await tab.page.addStyleTag({ content: '[role=row]:not([id$="0"]) { display: none }' });
      await open(1000, { measure: true });
      await soon(() => [idAt(5), idAt(295)]).toEqual([0, 140]);
    });

    it('shows the start of a last message that is taller than the view', async () => {
      await heights((id) => (id === 99 ? 900 : 30));
      await open(100, { measure: true, stickToBottom: true });
      expect(await run(async () => (table.scrollToIndex(99, 'start'), await frame(), gapsOf(99)[0]))).toBe(0);
    });

    it('keeps a row aligned while those above it grow', async () => {
      await open(1000, { measure: true });
      await run(() => table.scrollToIndex(500, 'end'));
      await run(() => void (document.getElementById('row498').style.height = '140px'));
      await soon(async () => (await frame(), gapsOf(500)[1])).toBe(0);
    });

    it.each(['zoom: 1.5', 'direction: rtl', 'contain: strict'])('counts margins, under %s', async (style) => {
      await tab.page.addStyleTag({ content: '[role=row] { margin: 0 0 7.5px }' });
      await open(1000, { measure: true }, style);
      await run(() => table.scrollToIndex(500, 'start'));
      await run(async () => (await frame(), prepend(3), cache.remove(498)));
      expect(await run(() => [gapsOf(500)[0], Number.isInteger(idAt(6))])).toEqual([0, true]);
    });

    it('fills the view as rows shrink by themselves, one frame after they are rendered', async () => {
      await tab.page.addStyleTag({
        content:
          '[role=row] { animation: shrink 30ms step-end both } @keyframes shrink { to { height: 10px } }',
      });
      await open(1000, { measure: true });
      await soon(() => idAt(295)).toBe(29);
    });

    it('lets flex rows shrink to their ellipsis', async () => {
      const width = await run(() => {
        window.viewport = mount('div', { style: 'width: 300px; height: 300px' });
        const innerHTML = `<span style="overflow: hidden; text-overflow: ellipsis; white-space: nowrap">${'long '.repeat(90)}</span>`;
        const create = () => make('div', { style: 'display: flex', innerHTML });
        virtualList(viewport, new d.SourceList([1, 2, 3]), { rowHeight: 30, create });
        return viewport.scrollWidth;
      });
      expect(width).toBe(300);
    });
  });

  describe('in a viewport that is not always laid out', () => {
    it('is at the same row after it was hidden, though rows came meanwhile', async () => {
      await open(1000, { measure: true });
      const gaps = await run(async () => {
        table.scrollToIndex(500, 'start');
        const gaps = [];
        for (const arrivals of [0, 0, 40]) {
          for (const display of ['none', '']) {
            viewport.style.display = display;
            await frame();
            if (display) prepend(arrivals);
          }
          gaps.push(gapsOf(500)?.[0]);
        }
        return gaps;
      });
      expect(gaps).toEqual([0, 0, 0]);
    });

    it.each([
      ['start', 0],
      ['nearest', 1],
    ])('scrolls to a row of a hidden drop-down once it shows: %s', async (alignment, side) => {
      await open(1000, { measure: true }, 'display: none; height: auto; max-height: 200px');
      await run((alignment) => table.scrollToIndex(500, alignment), alignment);
      await run(async () => (await frame(), (viewport.style.display = '')));
      await soon((side) => gapsOf(500)?.[side], side).toBe(0);
    });

    it('is filled when it opens from scale(0)', async () => {
      await heights(() => 12);
      await open(1000, { measure: true }, 'transform: scale(0)');
      await run(async () => (await frame(), (viewport.style.transform = '')));
      await soon(() => idAt(295)).toBe(24);
    });

    // Only Playwright hands over a second window.
    it.runIf(engine === 'chromium')('is filled when it grows in a window of its own', async () => {
      await open(1000);
      const [popup] = await Promise.all([
        tab.page.waitForEvent('popup'),
        run(() => void window.open('', '', 'width=400,height=700').document.body.append(viewport)),
      ]);
      await popup.waitForTimeout(200);
      await popup.evaluate(() => void (document.getElementById('viewport').style.height = '600px'));
      const bottom = () => popup.evaluate(() => document.elementFromPoint(60, 600).textContent);
      await expect.poll(bottom, { timeout: 10_000 }).toBe('19');
      await popup.close();
    });

    it('stays at the end of a chat as the viewport shrinks and grows', async () => {
      await open(200, { measure: true, stickToBottom: true });
      for (const height of [150, 500, 301]) {
        await run(
          async (height) => ((viewport.style.height = `${height}px`), await frame(), append(1)),
          height,
        );
        await soon(() => gapsOf(cache.count - 1)?.[1]).toBe(0);
      }
    });
  });

  describe('and where it is asked to be', () => {
    it('scrolls to a row once the stream has started', async () => {
      await run(() => {
        window.started = new rx.Subject();
        window.sourceOf = () => started.pipe(rx.switchMap(() => cache.connect()));
      });
      await open(1000);
      expect(await run(() => (table.scrollToIndex(500, 'start'), viewport.ariaBusy))).toBe('true');
      expect(await run(() => (started.next(), [gapsOf(500)[0], viewport.ariaBusy]))).toEqual([0, null]);
    });

    it('starts at a row that comes with a later batch', async () => {
      await open(0, { startAt: 250, measure: true });
      expect(await run(() => (append(100), append(100), flush(), append(100), gapsOf(250)[0]))).toBe(0);
    });

    it('gives way to a reader who scrolls first', async () => {
      await open(100, { startAt: 250 });
      await wheel(-300);
      expect(await run(() => (append(400), idAt(5)))).toBe(80);
    });

    it('saves a place, and starts there again', async () => {
      await open(1000, { measure: true });
      await run(() => table.scrollToIndex(501, 'start'));
      await wheel(13);
      const [place, told] = await run(() => [table.place, window.place]);
      expect([place, told]).toEqual(Array(2).fill({ index: 501, offset: 13, isAtEnd: false }));
      await run((place) => (table.scrollToIndex(0), table.scrollToPlace(place)), place);
      expect(await run(() => gapsOf(501)[0])).toBe(-13);
      await run(() => (table.unsubscribe(), viewport.remove()));
      await open(1000, { measure: true, startAt: place, stickToBottom: true });
      expect(await run(() => gapsOf(501)[0])).toBe(-13);
    });

    it('respects scroll-padding', async () => {
      await open(1000, {}, 'scroll-padding: 40px 0 10%');
      const gaps = () =>
        [500, 900, 100].map((id) => (table.scrollToIndex(id, id === 500 ? 'start' : undefined), gapsOf(id)));
      expect(await run(gaps)).toEqual([
        [40, 230],
        [240, 30],
        [40, 230],
      ]);
    });

    it.each([false, true])(
      'moves from the very end by single pixels, sticking: %s',
      async (stickToBottom) => {
        await open(1000, { stickToBottom });
        await wheel(1e6);
        for (let step = 0; step < 30; step++) await wheel(-1, 25);
        await soon(() => gapsOf(999)[1]).toBe(-30);
      },
    );

    it('stays when one edit updates every row and adds ten on top', async () => {
      await open(1000);
      const top = await run(() => {
        table.scrollToIndex(250, 'start');
        cache.editDiff(Array.from({ length: 1010 }, (_, i) => ({ id: i - 10, isEdited: true })));
        return idAt(5);
      });
      expect(top).toBe(250);
    });

    it('says that the end is near again for other rows of the same total', async () => {
      await open(12);
      const ends = await run(() => {
        cache.addOrUpdate({ id: 3, isEdited: true });
        flush();
        const before = nears.splice(0);
        cache.editDiff(Array.from({ length: 12 }, (_, i) => ({ id: 100 + i })));
        flush();
        return [before, nears];
      });
      expect(ends).toEqual(Array(2).fill(['start', 'end']));
    });
  });

  describe('over a remote window', () => {
    it("waits for its rows, keeps the reader's place, and follows the keys", async () => {
      await run(() => {
        window.isCutElsewhere = true;
        const server = serveViews({
          rows: (requests) => cache.connect().pipe(d.scrollWindow(requests, (a, b) => a.id - b.id)),
        });
        const { port1, port2 } = new MessageChannel();
        const remote = connectViews(() => (server.accept(port1), port2));
        window.sourceOf = () => (requests) => remote.view('rows', requests);
      });
      await open(100_000, { measure: true, startAt: 50_000 });
      await soon(() => [gapsOf(50_000)?.[0], viewport.ariaBusy]).toEqual([0, null]);
      // A request that crossed the edit on its way would name positions from before it.
      await tab.page.waitForTimeout(300);
      await run(() => prepend(500));
      await soon(() => [viewport.ariaRowCount, gapsOf(50_000)?.[0]]).toEqual(['100500', 0]);
      await run(() => table.scrollToIndex(50_000, 'start'));
      await soon(() => gapsOf(49_500)?.[0]).toBe(0);
      await tab.page.press('#viewport', 'End');
      await soon(() => [gapsOf(99_999)?.[1], table.activeItem?.id]).toEqual([0, 99_999]);
    });
  });

  describe('over grouped rows', () => {
    /** Numbers by the hundred. Each row has a checkbox. */
    const openGroups = (from, count, options) =>
      run(
        ([from, count, options]) => {
          window.cache = new d.SourceCache(
            (n) => n,
            Array.from({ length: count }, (_, i) => from + i),
          );
          window.isOpen = new rx.BehaviorSubject(() => true);
          window.clicks = [];
          const rows = cache
            .connect()
            .pipe(d.groupedRows({ by: [(n) => Math.floor(n / 100)], comparer: (a, b) => a - b, isOpen }));
          window.viewport = mount('div', { id: 'viewport', style: 'height: 300px' });
          window.table = virtualList(viewport, rows, {
            rowHeight: 30,
            create: () => make('div', { innerHTML: '<input type="checkbox"><span></span>' }),
            update(node, row) {
              const name = row.type === 'group' ? `group ${row.key}` : `${row.item}`;
              node.lastChild.textContent = name;
              node.firstChild.onclick = () => clicks.push(name);
              node.style.backgroundColor = 'white';
              node.style.height = options.measure && row.type === 'group' ? '50px' : '30px';
            },
            onToggle() {},
            ...options,
          });
          window.textAt = (y) => (
            flush(),
            document.elementFromPoint(200, viewport.offsetTop + y).textContent
          );
        },
        [from, count, options],
      );

    it('lets a checkbox in a stuck header be clicked, and goes to the header for a click beside it', async () => {
      await openGroups(0, 1000, { stickyHeaders: true });
      await run(() => table.scrollToItem(550, 'start'));
      await tab.page.click('[data-sticky] input');
      expect(await run(async () => (await frame(), [clicks, textAt(45)]))).toEqual([['group 5'], '550']);
      await tab.page.click('[data-sticky] span');
      await soon(() => [textAt(45), table.activeItem?.key]).toEqual(['500', 5]);
    });

    it.each([false, true])(
      'keeps a field that gets focus clear of the headers, measured: %s',
      async (measure) => {
        await openGroups(0, 1000, { stickyHeaders: true, measure });
        await run(() => table.scrollToItem(550, 'start'));
        const focus = (item) =>
          [...viewport.querySelectorAll('[role=row]')]
            .find((row) => row.textContent === `${item}`)
            .firstChild.focus();
        const inSight = async () => {
          await frame();
          const { x, y } = document.activeElement.getBoundingClientRect();
          return (
            document.elementFromPoint(x + 5, y + 2) === document.activeElement &&
            +document.activeElement.parentNode.textContent
          );
        };
        for (let item = 553; item > 532; item--) {
          await run(focus, item);
          expect(await run(inSight)).toBe(item);
        }
      },
    );

    it('stays when older rows of the same group arrive at the very top', async () => {
      await openGroups(60, 200, { keepPlaceAtTop: true, measure: true });
      const older = () => (
        cache.addOrUpdateMany(Array.from({ length: 40 }, (_, i) => 20 + i)),
        [textAt(49), textAt(51)]
      );
      expect(await run(older)).toEqual(['59', '60']);
    });

    it('leaves a header where it is when it is folded, and shows one that was stuck', async () => {
      await openGroups(0, 3000, { keepPlaceAtTop: true, stickyHeaders: true });
      const folded = await run(() =>
        [0, 5].map((key) => {
          if (key > 0) table.scrollToItem(550, 'start');
          isOpen.next((group) => group.key !== key);
          return [textAt(5), textAt(35)];
        }),
      );
      expect(folded).toEqual([
        ['group 0', 'group 1'],
        ['group 5', 'group 6'],
      ]);
    });

    it("makes the parent active when the application folds the active row's", async () => {
      await openGroups(0, 1000, {});
      await run(() => table.scrollToItem(550, 'start'));
      await tab.page.getByText('553').click();
      expect(await run(() => (isOpen.next(({ key }) => key !== 5), table.activeItem.key))).toBe(5);
    });

    it('tells each row its position among its siblings', async () => {
      await openGroups(0, 1000, {});
      const places = () => {
        flush();
        return Array.from(
          viewport.querySelectorAll('[role=row]'),
          (row) => `${row.ariaPosInSet}/${row.ariaSetSize}`,
        ).slice(0, 3);
      };
      expect(await run(places)).toEqual(['1/10', '1/100', '2/100']);
      // The total stays, and no row that shows changes.
      await run(() => cache.edit(() => [cache.removeMany([998, 999]), cache.addOrUpdate(5000)]));
      expect(await run(places)).toEqual(['1/11', '1/100', '2/100']);
    });
  });
});
