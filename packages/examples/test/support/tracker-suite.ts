import { expect, it, onTestFinished } from 'vitest';
import { ISSUES, USERS } from '../../src/tracker/sample.js';

export const soon = (read) => expect.poll(read, { timeout: 60_000 });
export const totalOf = (page) => page.textContent('output[aria-busy=false]');
export const rowOf = (page, id) =>
  page.locator('.issue').filter({ has: page.locator('.number', { hasText: new RegExp(`^${id}$`) }) });

const counted = (issues) => issues.length.toLocaleString('en-US');
const idsOn = (page) =>
  page.$$eval('.number', (cells) => cells.slice(0, 8).map((cell) => Number(cell.textContent)));
const firstIds = (issues) => issues.slice(0, 8).map(({ id }) => id);
const facet = (page, group, name) => page.locator(`aside [aria-label=${group}] label`, { hasText: name });

/** A page that must log no error, and fit a phone. */
export async function openTracker(browser, url) {
  const [page, problems] = [await browser.newPage(), []];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
  );
  onTestFinished(async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    await page.close();
    expect([problems, width]).toEqual([[], 360]);
  });
  await page.goto(url);
  return page;
}

/** What the tracker does wherever its data is. `open` gives a page with a query string. Only the last tests edit. */
export function trackerSuite(open) {
  it('searches, filters, counts and sorts, with the query in the URL', async () => {
    const page = await open('');
    await soon(() => totalOf(page)).toBe('50,000 issues');
    await page.getByLabel('Search').pressSequentially('OFFLINE');
    const found = ISSUES.filter(({ title }) => title.includes('offline'));
    await facet(page, 'Status', 'Doing').click();
    await facet(page, 'Assignee', 'Nobody').click();
    await facet(page, 'Assignee', 'Heron').click();
    await page.getByLabel('Sort').selectOption('priority');
    await page.getByLabel('Descending').click();
    const theirs = found.filter(({ assignee }) => assignee === null || USERS[assignee].name === 'Heron');
    const shown = theirs.filter(({ status }) => status === 'doing');
    for (let visit = 0; visit < 2; visit++) {
      await soon(() => totalOf(page)).toBe(`${counted(shown)} issues`);
      await soon(() => idsOn(page)).toEqual(firstIds(shown.toSorted((a, b) => b.priority - a.priority)));
      await soon(() => facet(page, 'Status', 'Done').locator('small').textContent()).toBe(
        counted(theirs.filter(({ status }) => status === 'done')),
      );
      await soon(() => facet(page, 'Label', 'bug').locator('small').textContent()).toBe(
        counted(shown.filter(({ labels }) => labels.includes(0))),
      );
      if (visit === 0) await page.reload();
    }
    await page.goBack();
    await soon(() => idsOn(page)).toEqual(firstIds(shown.toSorted((a, b) => a.priority - b.priority)));
    await page.getByLabel('Search').fill('<b>nothing');
    await page.getByText('No issue matches.').waitFor();
  });

  it('groups, also by labels and with empty groups, and folds', async () => {
    const page = await open('group=status&status=doing&sort=nonsense');
    await soon(() => totalOf(page)).toBe('50,000 issues');
    await facet(page, 'Status', 'Doing').click();
    await page.getByLabel('Group').selectOption('status');
    const headers = () => page.locator('.group').allTextContents();
    const doing = ISSUES.filter(({ status }) => status === 'doing');
    await page.locator('.group', { hasText: `Doing ${counted(doing)}` }).waitFor();
    await soon(headers).toEqual(['Backlog 0', 'Todo 0', `Doing ${counted(doing)}`]);
    await page.locator('.group', { hasText: 'Doing' }).click();
    await soon(headers).toEqual(['Backlog 0', 'Todo 0', `Doing ${counted(doing)}`, 'Done 0']);
    await page.getByLabel('Group').selectOption('labels');
    const rows = doing.reduce((sum, { labels }) => sum + Math.max(1, labels.length), 9);
    await soon(() => page.getAttribute('.list', 'aria-rowcount')).toBe(`${rows}`);
    await page.press('.list', 'End');
    await rowOf(page, doing.findLast(({ labels }) => labels.length === 0).id).waitFor();
  });

  it('selects a range that reaches far out of sight, and edits it as one', async () => {
    const page = await open('desc');
    await rowOf(page, 49_998).getByRole('checkbox').click();
    await page.$eval('.list', (list) => (list.scrollTop = 37 * 1000));
    await rowOf(page, 48_995)
      .getByRole('checkbox')
      .click({ modifiers: ['Shift'] });
    await soon(() => page.textContent('.selected')).toBe('1,004 selected');
    await page.getByLabel('Status of the selected').selectOption('done');
    const done = ISSUES.filter(({ id, status }) => status === 'done' || (id >= 48_995 && id <= 49_998));
    await soon(() => facet(page, 'Status', 'Done').locator('small').textContent()).toBe(counted(done));
    await page.getByText('Select all').click();
    await soon(() => page.textContent('.selected')).toMatch(/^50,000 selected; at most/);
  });

  it('edits an issue in its row, which searches and counts then follow', async () => {
    const page = await open('');
    const row = rowOf(page, 3);
    await row.getByLabel('Title').fill("<i>Quokka</i>'); --");
    await page.keyboard.press('Enter');
    await row.getByLabel('Assignee').selectOption('Lapwing');
    await row.getByLabel('Labels').selectOption('7');
    await page.getByLabel('Search').fill('quokka');
    await soon(() => totalOf(page)).toBe('1 issue');
    await soon(() => facet(page, 'Assignee', 'Lapwing').locator('small').textContent()).toBe('1');
    await soon(() => facet(page, 'Label', 'api').locator('small').textContent()).toBe(
      ISSUES[2].labels.includes(7) ? '0' : '1',
    );
    expect(await row.getByLabel('Title').inputValue()).toBe("<i>Quokka</i>'); --");
  });
}
