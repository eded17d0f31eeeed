import { expect, it } from 'vitest';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

const tab = inBlankPages(
  {},
  `import * as i from 'deltaset/inspect'; import { createStore } from 'deltaset/store'; Object.assign(window, { i, createStore });`,
);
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

it('says why a row is not shown, for a picked box and a typed key, and follows edits', async () => {
  await tab.page.evaluate(async () => {
    i.mountInspector(document.body, (window.inspector = i.inspect()));
    const rows = [5, 40, 90].map((total, id) => ({ id, total }));
    window.shop = createStore({ tables: { orders: { keyOf: ({ id }) => id, load: () => ({ rows }) } } });
    const index = d.createIndex(shop.tables.orders, { total: ({ total }) => total });
    const query = { where: { total: { gt: 10 } }, orderBy: [{ total: 'desc' }] };
    index.window({ ...query, size: 1 }).subscribe();
  });
  const ask = async (key) => (
    await tab.page.getByLabel('Why is this row not shown?').fill(key),
    tab.page.textContent('output')
  );
  expect(await ask('0')).toBe('Pick the box of the view that should show it.');
  await box('index.window').click();
  expect(await tab.page.textContent('pre')).toContain(
    '{ where: { total: { gt: 10 } }, orderBy: [{ total: "desc" }], size: 1 }',
  );
  expect([await ask('0'), await ask('7'), await ask('1')]).toEqual([
    'The row 0 stops at index.window: it does not match the query.',
    'The row "7" is not in orders.',
    'The row 1 stops at index.window: it ranks 2 of 2, outside the window.',
  ]);
  await tab.page.evaluate(() => shop.receive({ orders: { removed: [2] } }));
  await soon(() => tab.page.textContent('output')).toBe('The row 1 reaches index.window.');
  await box('orders').click();
  expect(await ask('0')).toBe('The row 0 reaches orders.');
  expect(await tab.page.evaluate(() => inspector.explain(shop.tables.orders, 2).shown)).toBe(false);
});

it('explains what a list renders, given its stream or what it returns', async () => {
  const stops = await tab.page.evaluate(() => {
    const inspector = i.inspect();
    const cache = new d.SourceCache((n) => n, Array(100).keys());
    const odd = () => cache.connect().pipe(d.filter((n) => n % 2 === 1));
    const options = { rowHeight: 20, create: () => make('div') };
    const viewport = () => mount('div', { style: 'height: 100px' });
    const [scrolled, kept] = [odd(), odd()];
    const list = dom.renderVirtualList(viewport(), scrolled, options);
    kept.pipe(d.keepOpen(), d.count()).subscribe();
    const plain = dom.renderList(mount('div'), odd(), { create: options.create });
    const queried = dom.renderVirtualList(viewport(), d.createIndex(cache, { n: (n) => n }), {
      ...options,
      query: { where: { n: { gt: 5 } } },
    });
    return [scrolled, kept, plain, list, queried].map((view) =>
      [2, 99].map((key) => inspector.explain(view, key).stoppedAt),
    );
  });
  expect(stops).toEqual([
    ...Array(3).fill(['filter', undefined]),
    ['filter', 'scrollWindow'],
    ['index.window', 'index.window'],
  ]);
});
