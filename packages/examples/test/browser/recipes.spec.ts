import { describe, expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const tab = inBlankPages(
  {},
  `
  import { AllCommunityModule, ModuleRegistry, createGrid } from 'ag-grid-community';
  import { createElement } from 'react';
  import { createRoot } from 'react-dom/client';
  import { feedGrid } from '../../../examples/src/recipes/ag-grid.js';
  import { VirtualRows } from '../../../examples/src/recipes/tanstack-virtual.js';
  ModuleRegistry.registerModules([AllCommunityModule]);
  const cache = new d.SourceCache((x) => x.id, Array.from({ length: 5000 }, (_, id) => ({ id, name: 'row ' + id })));
  Object.assign(window, { createGrid, createElement, createRoot, feedGrid, VirtualRows, cache });`,
);
const textAt = (y) =>
  expect.poll(() => tab.page.evaluate((y) => document.elementFromPoint(40, y).textContent, y), {
    timeout: 10_000,
  });

describe('TanStack Virtual over useWindow', () => {
  it('shows the rows that are scrolled to, in few elements, and follows edits', async () => {
    await tab.page.evaluate(() => {
      const props = { source: cache, comparer: (a, b) => b.id - a.id, keyOf: (x) => x.id };
      createRoot(mount('div')).render(createElement(VirtualRows, props, (x) => x.name));
    });
    await textAt(18).toBe('row 4999');
    await tab.page.mouse.move(100, 100);
    await tab.page.mouse.wheel(0, 30 * 1000);
    await textAt(18).toBe('row 3999');
    await textAt(288).toBe('row 3990');
    await tab.page.evaluate(() => cache.addOrUpdate({ id: 3999, name: 'edited' }));
    await textAt(18).toBe('edited');
    expect(await tab.page.locator('div').count()).toBeLessThan(20);
    await tab.page.evaluate(() => cache.removeWhere(({ id }) => id > 2));
    await textAt(18).toBe('row 2');
  });
});

describe('AG Grid fed by changesets', () => {
  it('keeps its selection and scroll position through adds, removes, replaces and refreshes', async () => {
    await tab.page.evaluate(() => {
      window.grid = createGrid(mount('div', { style: 'height: 400px' }), {
        columnDefs: [{ field: 'name' }, { field: 'id', sort: 'asc' }],
        rowData: [],
        getRowId: ({ data }) => String(data.id),
        rowSelection: { mode: 'multiRow', enableClickSelection: true },
      });
      feedGrid(grid, cache.connect().pipe(d.filter(({ name }) => name !== 'hidden')));
      grid.ensureIndexVisible(2000, 'top');
    });
    await tab.page.getByText('row 2002').click();
    const state = () =>
      tab.page.evaluate(() => ({
        top: grid.getVerticalPixelRange().top,
        selected: grid.getSelectedRows(),
        count: grid.getDisplayedRowCount(),
      }));
    const { top } = await state();
    await tab.page.evaluate(() =>
      cache.edit(() => {
        cache.addOrUpdateMany([
          { id: 2002, name: 'replaced' },
          { id: 4000, name: 'hidden' },
          { id: 9000, name: 'new' },
        ]);
        cache.remove(4001);
        cache.get(2003).name = 'refreshed';
        cache.refresh(2003);
      }),
    );
    for (const text of ['replaced', 'refreshed']) await tab.page.getByText(text).waitFor();
    expect([top > 0, await state()]).toEqual([
      true,
      { top, selected: [{ id: 2002, name: 'replaced' }], count: 4999 },
    ]);
  });
});
