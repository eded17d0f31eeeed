import { expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const tab = inBlankPages({}, `import * as i from 'deltaset/inspect'; window.i = i;`);
const soon = (read) => expect.poll(read, { timeout: 30_000 });
const box = (name) => tab.page.locator('[data-part=graph] button', { hasText: name });

const start = (count) =>
  tab.page.evaluate((count) => {
    window.panel = i.mountInspector(document.body, i.inspect());
    window.cache = new d.SourceCache(
      (x) => x.id,
      Array.from({ length: count }, (_, id) => ({ id, html: '<img src="" onerror="throw 1">' })),
    );
    const size = (group) => group.connect().pipe(d.count());
    cache
      .connect()
      .pipe(
        d.filter((x) => x.html),
        d.group((x) => x.id),
        d.transformOn(size),
      )
      .subscribe();
  }, count);

it('draws the graph live, folds the operators of groups, and keeps the focus', async () => {
  await start(5000);
  await soon(() => tab.page.locator('[data-part=graph] b').allTextContents()).toEqual([
    'SourceCache',
    'filter',
    'group',
    'count × 5,000',
    'transformOn',
  ]);
  await box('filter').focus();
  await tab.page.evaluate(() => cache.remove(7));
  await soon(() => box('filter').textContent()).toMatch(/4,999 rows · [\d.]+ msremove 7/);
  expect(await tab.page.evaluate(() => document.activeElement.firstChild.textContent)).toBe('filter');
});

it('shows items as text, finds stale ones, and leaves nothing behind', async () => {
  await start(2);
  await box('filter').click();
  expect(await tab.page.textContent('pre')).toContain('{ id: 0, html: "<img src=');
  await tab.page.evaluate(() => (cache.get(1).html = ''));
  await tab.page.getByRole('button', { name: 'Find stale items' }).click();
  expect(await tab.page.textContent('pre')).toContain('filter: { id: 1, html: "" }');
  expect(await tab.page.locator('img').count()).toBe(0);
  expect(await tab.page.evaluate(() => (panel.dispose(), document.body.innerHTML))).toBe('');
});

it("follows the system's light or dark", async () => {
  await start(1);
  const grounds = [];
  for (const colorScheme of ['light', 'dark']) {
    await tab.page.emulateMedia({ colorScheme });
    grounds.push(await tab.page.$eval('section', (panel) => getComputedStyle(panel).backgroundColor));
  }
  expect(grounds).toEqual(['rgb(246, 248, 250)', 'rgb(13, 18, 25)']);
});
