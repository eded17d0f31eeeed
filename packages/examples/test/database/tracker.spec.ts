import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchChromium } from '../../../bench/src/chromium.js';
import { startDemo } from '../../../demo/src/postgres/start-demo.js';
import { openTracker, rowOf, soon, trackerSuite } from '../support/tracker-suite.js';

const undo = [];
let browser, url, pool;

beforeAll(async () => {
  const demo = await startDemo(undo);
  demo.stopWriter();
  [url, { pool }, browser] = [demo.url, await demo.startTracker(), await launchChromium()];
  undo.unshift(() => browser.close());
});
afterAll(async () => {
  for (const step of undo) await step();
});

describe('the tracker on PostgreSQL', () => {
  const open = (query) => openTracker(browser, new URL(`/tracker.html?data=postgres&${query}`, url).href);
  trackerSuite(open);

  it('stores an edit, which a second tab follows, and takes back one that the database refuses', async () => {
    const [page, other] = [await open(''), await open('')];
    await rowOf(page, 5).getByLabel('Title').fill('Stored');
    await page.keyboard.press('Enter');
    await soon(() => rowOf(other, 5).getByLabel('Title').inputValue()).toBe('Stored');
    expect((await pool.query('select title from issues where id = 5')).rows).toEqual([{ title: 'Stored' }]);

    await pool.query("update users set name = 'Merlin' where id = 0");
    await other.locator('aside').getByText('Merlin').waitFor();
    await pool.query("alter table issues add check (title <> 'Refused')");
    await rowOf(page, 5).getByLabel('Title').fill('Refused');
    await page.keyboard.press('Enter');
    await soon(() => page.textContent('[role=alert]')).toMatch(/^Issue 5 could not be saved/);
    expect(await rowOf(page, 5).getByLabel('Title').inputValue()).toBe('Stored');
  });
});
