import { beforeEach, describe, expect, it } from 'vitest';
import { inBlankPages } from './harness.js';

const tab = inBlankPages();

describe.each([1000, 1_000_000])('renderVirtualList of %i rows', (count) => {
  beforeEach(() =>
    tab.page.evaluate((count) => {
      window.list = new d.SourceList(Array(count).keys());
      window.viewport = mount('div', { id: 'viewport', style: 'height: 400px' });
      window.table = dom.renderVirtualList(viewport, list, {
        rowHeight: 40,
        create: () => make('div'),
        update: (row, n) => (row.textContent = n),
      });
      /** The text and the ARIA position of the row that really shows this far below the viewport's top. */
      window.rowAt = (y) => {
        const row = document.elementFromPoint(20, viewport.getBoundingClientRect().top + y);
        return [Number(row.textContent), Number(row.ariaRowIndex)];
      };
    }, count),
  );

  it('spans all rows with its scrollbar and a few dozen elements', async () => {
    const result = await tab.page.evaluate(async () => {
      const seen = [];
      for (const share of [0, 0.5, 1]) {
        viewport.scrollTop = share * (viewport.scrollHeight - viewport.clientHeight);
        await frame();
        seen.push([rowAt(3), rowAt(397)]);
      }
      return { seen, elements: viewport.querySelectorAll('*').length < 30, rows: viewport.ariaRowCount };
    });
    const showing = (first) => [
      [first, first + 1],
      [first + 9, first + 10],
    ];
    expect(result).toEqual({
      seen: [0, count / 2 - 5, count - 10].map(showing),
      elements: true,
      rows: `${count}`,
    });
  });

  it('follows the keyboard', async () => {
    const active = async (...keys) => {
      for (const key of keys) await tab.page.press('#viewport', key);
      return tab.page.evaluate(() => {
        const row = document.getElementById(viewport.getAttribute('aria-activedescendant'));
        const [box, frame] = [row, viewport].map((element) => element.getBoundingClientRect());
        return (
          box.top >= frame.top - 1 &&
          box.bottom <= frame.bottom + 1 &&
          row.hasAttribute('data-active') &&
          Number(row.textContent)
        );
      });
    };
    expect(await active('ArrowDown', 'ArrowDown', 'PageDown', 'PageDown')).toBe(21);
    expect(await active('End')).toBe(count - 1);
    expect(await active('ArrowUp', 'PageUp')).toBe(count - 12);
    expect(await active('Home', 'ArrowUp')).toBe(0);
  });

  it('touches one row for an update, follows a shrinking list and a resize, and removes itself', async () => {
    const result = await tab.page.evaluate(async (count) => {
      table.scrollToIndex(count / 2);
      const update = mutationsOf(viewport, () => list.replaceAt(count / 2, -1)).map(
        ({ target }) => target.textContent,
      );
      const elsewhere = mutationsOf(viewport, () => list.replaceAt(5, -5)).length;
      const revealed = rowAt(390)[0];
      list.removeRange(30, count - 30);
      await frame();
      const shrunk = rowAt(397);
      viewport.style.height = '680px';
      await frame();
      const resized = rowAt(3);
      table.unsubscribe();
      return { update, elsewhere, revealed, shrunk, resized, left: viewport.childNodes.length };
    }, count);
    expect(result).toEqual({
      update: ['-1'],
      elsewhere: 0,
      revealed: -1,
      shrunk: [29, 30],
      resized: [13, 14],
      left: 0,
    });
  });
});

describe("over an index's window", () => {
  it("keeps the reader's place and the active row, and finds an item far away", async () => {
    const seen = await tab.page.evaluate(async () => {
      const rows = (from, length) => Array.from({ length }, (_, i) => ({ id: from + i }));
      const cache = new d.SourceCache((x) => x.id, rows(0, 5000));
      const viewport = mount('div', { style: 'height: 300px' });
      const table = dom.renderVirtualList(viewport, d.createIndex(cache, {}).window, {
        rowHeight: 30,
        create: ({ id }) => make('div', { textContent: id }),
      });
      const atTop = () => document.elementFromPoint(20, viewport.offsetTop + 5);
      const isFound = table.scrollToItem(cache.get(2500), 'start');
      await frame();
      atTop().click();
      cache.addOrUpdateMany(rows(-2000, 2000));
      await frame();
      const top = atTop().textContent;
      table.scrollToIndex(0);
      await frame();
      return [isFound, top, atTop().textContent, table.activeItem, viewport.ariaRowCount];
    });
    expect(seen).toEqual([true, '2500', '-2000', { id: 2500 }, '7000']);
  });
});
