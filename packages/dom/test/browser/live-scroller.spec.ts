import { describe, expect, it } from 'vitest';
import { engine } from './harness.js';
import { inPagesOf } from './layers.js';

const SETUPS = [
  ['renderVirtualList', 1],
  ['renderVirtualList', 2],
  ['renderVirtualList', 3],
  ['VirtualList', 1],
  ['VirtualList on React 18', 2],
];

describe.each(SETUPS.filter(([, scale]) => scale === 1 || engine === 'chromium'))(
  '%s at device scale %i',
  (layer, deviceScaleFactor) => {
    const { tab, run, soon, open, wheel } = inPagesOf(layer, { deviceScaleFactor });

    it.each([false, true])(
      "keeps the reader's place as rows come and go above, measured: %s",
      async (measure) => {
        await open(1000, { measure });
        const gaps = await run(async () => {
          table.scrollToIndex(100, 'start');
          const seen = [];
          for (const edit of [
            () => prepend(30),
            () => prepend(5000),
            () => cache.removeWhere(({ id }) => id < 90),
            () => cache.addOrUpdate({ id: 99, height: 200 }),
          ]) {
            edit();
            await frame();
            seen.push(gapsOf(100)?.[0]);
          }
          return seen;
        });
        expect(gaps).toEqual([0, 0, 0, 0]);
      },
    );

    it('shows new rows at the very top', async () => {
      await open(100);
      expect(await run(() => (prepend(3), idAt(5)))).toBe(-3);
    });

    it('moves by what the wheel says while rows arrive above, among a million', async () => {
      await open(1_000_000);
      await run(() => [table.scrollToIndex(500_000, 'start'), setInterval(() => prepend(7), 10)]);
      for (let turn = 0; turn < 3; turn++) await wheel(120 * deviceScaleFactor);
      const moved = await run(() => idAt(15) - 500_000);
      expect([12, 12 * deviceScaleFactor]).toContain(moved);
    });

    it('reaches the last of a million rows', async () => {
      await open(1_000_000);
      await run(() => void (viewport.scrollTop = 1e9));
      await soon(() => gapsOf(999_999)?.[1]).toBe(0);
      await tab.page.press('#viewport', 'Home');
      await tab.page.press('#viewport', 'End');
      expect(await run(() => [idAt(295), table.activeItem])).toEqual([999_999, { id: 999_999 }]);
    });

    it('goes on from the row that was clicked, which stays active wherever it goes', async () => {
      await open(1000);
      await tab.page.click('#row5 span');
      await run(() => prepend(2));
      await tab.page.keyboard.press('ArrowDown');
      const active = () => (flush(), viewport.querySelector('[data-active]')?.id);
      expect(await run(active)).toBe('row6');
      await run(() => [
        table.scrollToIndex(900),
        cache.addOrUpdate({ id: 6 }),
        prepend(50),
        table.scrollToItem(cache.get(6)),
      ]);
      expect(await run(active)).toBe('row6');
      await run(() => cache.remove(6));
      expect(await run(active)).toBe('row7');
    });

    it('keeps the row that has focus, with its text, and then focus in the grid', async () => {
      await open(1000);
      await tab.page.fill('#row3 input', 'ab');
      await wheel(9000);
      expect(await run(() => [idAt(5) > 50, document.activeElement.parentNode.id])).toEqual([true, 'row3']);
      await run(() => prepend(10));
      await tab.page.keyboard.type('c');
      expect(
        await run(() => [
          document.activeElement.value,
          gapsOf(3)[0],
          viewport.querySelectorAll('#row3').length,
        ]),
      ).toEqual(['abc', engine === 'firefox' ? 1 : 0, 1]); // Firefox scrolls a pixel further, for the caret.
      await wheel(9000);
      expect(
        await run(() => [
          cache.remove(3),
          (flush(), document.activeElement.id),
          viewport.querySelectorAll('#row3').length,
        ]),
      ).toEqual([true, 'viewport', 0]);
    });

    it.each([
      'padding: 25px',
      'padding: 25px 0 60px; border: 7px solid; box-sizing: border-box',
      'scroll-behavior: smooth; display: flex; flex-direction: column',
      'display: grid; padding-top: 10px',
    ])('aligns a row under %s', async (style) => {
      await open(1000, {}, style);
      const gaps = await run(() =>
        [[999], [0], [500, 'start'], [400, 'end'], [300, 'center']].map(
          ([id, alignment]) => (table.scrollToItem(cache.get(id), alignment), gapsOf(id)),
        ),
      );
      expect([
        gaps[0][1],
        gaps[1][0],
        gaps[2][0],
        gaps[3][1],
        Math.abs(gaps[4][0] - gaps[4][1]) <= 1,
      ]).toEqual([0, 0, 0, 0, true]);
    });

    it('shows rows after the viewport is moved to another parent', async () => {
      await open(1000);
      await run(async () => [table.scrollToIndex(500), await frame(), mount('section').append(viewport)]);
      await soon(() => Number.isInteger(idAt(150))).toBe(true);
    });

    it('scrolls through measured rows from end to end by the pixel', async () => {
      await open(150, { measure: true });
      const slips = await run(async () => {
        const slips = [];
        for (const step of [170, -170]) {
          for (let turn = 0; turn < 80; turn++) {
            const id = idAt(step > 0 ? 290 : 10);
            const [before] = gapsOf(id);
            viewport.scrollTop += step;
            await frame();
            if (gapsOf(step > 0 ? 149 : 0)?.[step > 0 ? 1 : 0] === 0) break;
            if (Math.abs(before - gapsOf(id)[0] - step) > 1) slips.push([id, before - gapsOf(id)[0]]);
          }
          slips.push(idAt(step > 0 ? 295 : 5));
        }
        return slips;
      });
      expect(slips).toEqual([149, 0]);
    });

    it('sticks to the bottom, lets go for the wheel, and loads older rows with no jump', async () => {
      await open(200, { measure: true, stickToBottom: true });
      expect(await run(() => [gapsOf(199)[1], append(500), gapsOf(699)[1], nears])).toEqual([
        0,
        undefined,
        0,
        ['end', 'end'],
      ]);
      await run(() => cache.addOrUpdate({ id: 699, height: 120 }));
      await run(() => void (document.getElementById('row698').style.height = '90px'));
      await soon(() => gapsOf(699)[1]).toBe(0);
      await run(() => (window.feed = setInterval(() => append(1), 16)));
      await wheel(-600);
      const reading = await run(() => idAt(100));
      await tab.page.waitForTimeout(200);
      expect(await run(() => (clearInterval(feed), idAt(100)))).toBe(reading);
      await tab.page.press('#viewport', 'Home');
      expect(await run(() => [nears.at(-1), prepend(50), gapsOf(0)[0]])).toEqual(['start', undefined, 0]);
      await wheel(1e6);
      expect(await run(() => (append(9), gapsOf(cache.count - 51)[1]))).toBe(0);
    });

    it('is a treegrid with sticky headers over grouped rows', async () => {
      await run(() => {
        window.cache = new d.SourceCache((n) => n, Array(1000).keys());
        const [closed, isOpen] = [new Set(), new rx.BehaviorSubject(() => true)];
        const rows = cache
          .connect()
          .pipe(d.groupedRows({ by: [(n) => Math.floor(n / 500), (n) => Math.floor(n / 100)], isOpen }));
        window.viewport = mount('div', { id: 'viewport', style: 'height: 300px; padding: 10px' });
        window.table = virtualList(viewport, rows, {
          rowHeight: 30,
          stickyHeaders: true,
          create: () => make('div', { style: 'background: white' }),
          update: (node, row) =>
            (node.textContent = row.type === 'group' ? `${row.path.join('/')}: ${row.count}` : row.item),
          onToggle({ path }, open) {
            closed[open ? 'delete' : 'add'](`${path}`);
            isOpen.next((group) => !closed.has(`${group.path}`));
          },
        });
        window.topRows = () =>
          [15, 45, 75].map(
            (y) => (
              flush(),
              document.elementFromPoint(60, viewport.getBoundingClientRect().top + y).textContent
            ),
          );
      });
      expect(
        await run(() => [table.scrollToItem(750, 'start'), topRows(), cache.remove(799), topRows()]),
      ).toEqual([true, ['1: 500', '1/7: 100', '750'], true, ['1: 499', '1/7: 99', '750']]);
      await tab.page.getByText('751').click();
      const seen = [];
      for (const key of [
        'ArrowLeft',
        'ArrowLeft',
        'ArrowDown',
        'ArrowUp',
        'ArrowRight',
        'ArrowRight',
        'ArrowLeft',
        'Enter',
      ]) {
        await tab.page.keyboard.press(key);
        seen.push(
          await run(() =>
            ['textContent', 'ariaLevel', 'ariaExpanded']
              .map((name) => viewport.querySelector('[data-active]')[name])
              .join(),
          ),
        );
      }
      const header = (isOpen) => `1/7: 99,2,${isOpen}`;
      expect(seen).toEqual([
        header(true),
        header(false),
        '1/8: 100,2,true',
        header(false),
        header(true),
        '700,3,',
        header(true),
        header(false),
      ]);
      expect(await tab.page.getAttribute('#viewport', 'role')).toBe('treegrid');
    });
  },
);
