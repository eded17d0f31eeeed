import { afterEach, expect, it } from 'vitest';
import { launchChromium } from '../../../bench/src/chromium.js';
import { startDemo } from '../../src/postgres/start-demo.js';

const soon = (read) => expect.poll(read, { timeout: 60_000 });
const undo = [];
afterEach(async () => {
  for (const step of undo.splice(0)) await step();
});

it('goes on through the other server, with the same rows and scroll position', async () => {
  const { url, schema, stopWriter } = await startDemo(undo);
  const browser = await launchChromium();
  undo.unshift(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(url);
  await soon(() => page.textContent('#summary')).toMatch(/^20,000 flights/);
  const summary = await page.textContent('#summary');
  await soon(() => page.textContent('#summary')).not.toBe(summary);
  stopWriter();

  await page.getByRole('button', { name: 'Departure' }).click();
  await page.$eval('#table', (table) => (table.scrollTop = 32 * 5000));
  const ask = async (text) => (await schema.pool.query(text)).rows[0];
  const { id, date } = await ask('select * from flights order by date, id offset 5002 limit 1');
  const row = page.locator('#table [aria-rowindex="5003"]');
  const delayBy = async (minutes) => {
    await ask(`update flights set delay = ${minutes} where id = ${id}`);
    await soon(() => row.textContent()).toMatch(new RegExp(`^${date.slice(5)}.*\\+${minutes} min$`));
  };
  await delayBy(777);
  const sight = () => page.$eval('#table', (table) => [table.scrollTop, table.textContent]);
  const before = await sight();
  await row.evaluate((node) => (node.title = 'the same node'));

  await page.getByRole('button', { name: 'Stop server 1, in use' }).click();
  await page.getByRole('button', { name: 'Stop server 2, in use' }).waitFor();
  expect([await sight(), await row.getAttribute('title')]).toEqual([before, 'the same node']);
  await delayBy(888);

  await page.getByRole('button', { name: 'Stop server 2, in use' }).click();
  await soon(() => page.textContent('#status')).toMatch(/^Stale/);
  await page.getByRole('button', { name: 'Start server 1' }).click();
  await delayBy(999);
  expect([before[0], (await sight())[0], errors]).toEqual([160_000, 160_000, []]);
});

it('saves an edited delay, which a second tab follows, and takes back one that is refused', async () => {
  const { url, schema, stopWriter } = await startDemo(undo);
  stopWriter();
  const browser = await launchChromium();
  undo.unshift(() => browser.close());
  const [page, other] = [await browser.newPage(), await browser.newPage()];
  await Promise.all([page.goto(url), other.goto(url)]);
  const rowOf = (page, index) => page.locator(`#table [aria-rowindex="${index}"]`);
  const edit = async (index, minutes) => {
    await rowOf(page, index).locator('> :last-child').click();
    await page.getByLabel('Delay in minutes').fill(minutes);
    await page.keyboard.press('Enter');
  };

  const writer = await schema.pool.connect();
  await writer.query('begin; lock flights in share mode');
  await edit(3, '900');
  await soon(() => rowOf(page, 3).textContent()).toMatch(/\+900 min$/);
  expect(await rowOf(page, 3).getAttribute('aria-busy')).toBe('true');
  await writer.query('commit').finally(() => writer.release());
  for (const tab of [page, other]) await soon(() => rowOf(tab, 1).textContent()).toMatch(/\+900 min$/);
  await soon(() => rowOf(page, 1).getAttribute('aria-busy')).toBe('false');

  await edit(1, '5000');
  await soon(() => page.textContent('#refusal')).toBe('Not saved: a delay is at most a day, 1,440 minutes');
  expect(await rowOf(page, 1).textContent()).toMatch(/\+900 min$/);
});
