import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { launchChromium } from '../../../bench/src/chromium.js';
import { readDataset } from '../../src/data/read-dataset.js';

const flights = JSON.parse(readDataset('flights-20k.json'));
const soon = (read) => expect.poll(read, { timeout: 30_000 });
let server, browser, page, problems;

beforeAll(async () => {
  server = await createServer({
    root: fileURLToPath(new URL('../..', import.meta.url)),
    server: { port: 0 },
    logLevel: 'error',
  });
  await server.listen();
  browser = await launchChromium();
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

beforeEach(async () => {
  const [baseURL] = server.resolvedUrls.local;
  problems = [];
  page = await browser.newPage({ baseURL });
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
  );
  page.on(
    'request',
    (request) => request.url().startsWith(baseURL) || problems.push(`outside request: ${request.url()}`),
  );
});
afterEach(async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  await page.close();
  expect([problems, width]).toEqual([[], 360]);
});

describe('the flight board', () => {
  const total = () => page.textContent('#total');
  const column = (n) => page.locator(`#table [role=row] > :nth-child(${n})`).allTextContents();
  const of = (test) => `${flights.filter(test).length.toLocaleString('en-US')} of 20,000 flights`;

  it('runs a feed, and pauses, searches, filters, sorts and grows', async () => {
    await page.goto('/');
    await soon(() => page.locator('#passing li').count()).toBeGreaterThan(2);
    await soon(() => page.locator('#airports li').count()).toBe(10);
    await page.check('#paused');
    const delays = (await column(5)).map((text) => Number.parseInt(text));
    expect([delays.length > 10, delays]).toEqual([true, [...delays].sort((a, b) => b - a)]);

    await page.fill('#search', 'san fran');
    await soon(total).toBe(of((f) => f.origin === 'SFO' || f.destination === 'SFO'));
    const longHaul = flights.filter((f) => [f.origin, f.destination].includes('SFO') && f.distance >= 1500);
    await soon(() => page.locator('#chips small').nth(2).textContent()).toBe(`${longHaul.length}`);
    await page.fill('#search', '');
    for (const chip of ['Long haul', 'From a hub']) await page.getByLabel(chip).check();
    const isHub = (f) => /ATL|ORD|DFW|LAX|DEN/.test(f.origin);
    await soon(total).toBe(of((f) => f.distance >= 1500 && isHub(f)));
    await page.selectOption('#match', 'or');
    await soon(total).toBe(of((f) => f.distance >= 1500 || isHub(f)));

    for (let click = 0; click < 2; click++) await page.getByRole('button', { name: 'Miles' }).click();
    await page.check('#top-only');
    const longest = flights
      .map((f) => f.distance)
      .sort((a, b) => b - a)
      .slice(0, 10);
    await soon(() => column(4)).toEqual(longest.map((miles) => miles.toLocaleString('en-US')));

    await page.selectOption('#size', '200000');
    await soon(total).toBe('10 of 200,000 flights');
    await soon(() => column(4)).toEqual(Array(10).fill(longest[0].toLocaleString('en-US')));
    expect(await page.textContent('#repeats')).toContain('repeated 10 times');
  });

  it('has a switch for the inspector', async () => {
    await page.goto('/');
    await soon(() => page.locator('#table [role=row]').count()).toBeGreaterThan(0);
    await page.check('#grouped');
    await page.getByLabel('Long haul').check();
    await page.click('#inspected');
    await soon(() =>
      page
        .locator('#inspector b')
        .allTextContents()
        .catch(() => []),
    ).toContain('index.groupedWindow');
    expect([await page.isChecked('#grouped'), await page.getByLabel('Long haul').isChecked()]).toEqual([
      true,
      true,
    ]);
  });

  it('groups by airport, folds by click and key, and totals a selection', async () => {
    await page.goto('/');
    await page.check('#paused');
    await page.fill('#search', 'san fran');
    await page.check('#grouped');
    const means = await page.locator('#table [role=row].airport > :last-child').allTextContents();
    const minutesOf = means.map((text) => Number.parseInt(text));
    expect([minutesOf.length > 10, minutesOf]).toEqual([true, minutesOf.toSorted((a, b) => b - a)]);
    await page.getByRole('button', { name: 'From', exact: true }).click();
    const found = flights.filter((f) => f.origin === 'SFO' || f.destination === 'SFO');
    const origins = [...new Set(found.map((f) => f.origin))].sort();
    const first = found.filter((f) => f.origin === origins[0]).length;
    const rowCount = () => page.getAttribute('#table', 'aria-rowcount');
    await soon(rowCount).toBe(`${origins.length}`);
    const header = page.locator('#table [role=row].airport').first();
    expect([await page.getAttribute('#table', 'role'), await header.textContent()]).toEqual([
      'treegrid',
      expect.stringContaining(`${first} flights`),
    ]);

    await header.click();
    await soon(rowCount).toBe(`${origins.length + first}`);
    const rows = page.locator('#table .flight');
    await rows.nth(0).click();
    await rows.nth(2).click({ modifiers: ['Shift'] });
    for (const key of ['ArrowDown', 'Space']) await page.keyboard.press(key);
    const delays = await page.locator('#table [aria-selected=true] > :last-child').allTextContents();
    const minutes = delays.reduce((total, text) => total + Number.parseInt(text), 0);
    expect(await page.textContent('#selected')).toBe(`4 selected, ${minutes} min of delay in all`);

    for (const key of ['ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
    await soon(rowCount).toBe(`${origins.length}`);
    await page.click('#select-all');
    const selected = await page.textContent('#selected');
    expect(selected).toContain(`${found.length} selected`);
    await page.uncheck('#paused');
    await soon(() => page.textContent('#selected')).not.toBe(selected);
  });
});

describe('the dashboard', () => {
  const summary = () => page.textContent('#summary');
  const describeAll = (found) => {
    const total = (field) => found.reduce((sum, flight) => sum + flight[field], 0);
    const [count, miles] = [found.length, total('distance')].map((n) => n.toLocaleString('en-US'));
    return `${count} flights · ${miles} miles · mean delay ${(total('delay') / found.length).toFixed(1)} min`;
  };

  it('has charts, a pivot, a top ten and rows that follow one another and the feed', async () => {
    await page.goto('/dashboard.html');
    await page.check('#paused');
    // The feed has changed some delays by now, and no distance.
    const withoutDelay = (text) => text.replace(/mean delay.*/, '');
    const expectSummary = (found) =>
      soon(async () => withoutDelay(await summary())).toBe(withoutDelay(describeAll(found)));
    await expectSummary(flights);

    const { x, y, width } = await page.locator('#distanceAxis .u-over').boundingBox();
    await page.mouse.move(x + (width * 1025) / 3000, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + (width * 1475) / 3000, y + 20, { steps: 5 });
    await page.mouse.up();
    const brushed = flights.filter(({ distance }) => distance >= 1000 && distance < 1500);
    await expectSummary(brushed);
    expect(await page.getAttribute('#table', 'aria-rowcount')).toBe(`${brushed.length}`);

    const busiest = page.locator('#top-ten button').first();
    const airport = await busiest.getAttribute('value');
    await busiest.click();
    const departures = brushed.filter(({ origin }) => origin === airport);
    await expectSummary(departures);
    await page.locator('#pivot button').nth(7).click();
    const isMondayMorning = ({ date }) => new Date(date).getDay() === 1 && /\s(0[6-9]|1[01]):/.test(date);
    await expectSummary(departures.filter(isMondayMorning));

    await page.click('#reset');
    await page.selectOption('#size', '200000');
    await soon(summary).toMatch(/^200,000 flights/);
    const pivot = await page.textContent('#pivot');
    await page.uncheck('#paused');
    await soon(() => page.textContent('#pivot')).not.toBe(pivot);
  });
});

describe('the worker page', () => {
  it('searches, sorts and scrolls rows that it does not hold, and outlives its worker', async () => {
    await page.goto('/worker.html?rows=100000');
    const status = () => page.textContent('#status');
    const miles = () => page.locator('#table [role=row] > :nth-child(4)').allTextContents();
    await soon(() => page.textContent('#summary')).toMatch(/^100,000 flights/);
    const delays = () => page.locator('#table [role=row] > :last-child').allTextContents();
    await soon(async () => new Set(await delays()).size).toBeGreaterThan(10);
    await page.fill('#search', 'san fran');
    await page.getByRole('button', { name: 'Miles' }).click();
    const found = flights.filter((f) => f.origin === 'SFO' || f.destination === 'SFO');
    const longest = Math.max(...found.map((f) => f.distance)).toLocaleString('en-US');
    await soon(() => page.textContent('#total')).toContain(
      `${(5 * found.length).toLocaleString('en-US')} match`,
    );
    const longHaul = (5 * found.filter((f) => f.distance >= 1500).length).toLocaleString('en-US');
    await soon(() => page.locator('#chips small').nth(2).textContent()).toBe(longHaul);
    await page.getByLabel('Long haul').check();
    await soon(() => page.textContent('#total')).toContain(`${longHaul} match`);
    await page.press('#table', 'End');
    await soon(async () => (await miles()).at(-1)).toBe(longest);
    const shown = await miles();
    expect([await status(), shown.length < 50]).toEqual(['Live', true]);

    await page.click('#stop');
    await soon(status).toMatch(/^Stale/);
    await soon(() => page.$eval('#progress', (bar) => bar.value)).toBe(0.8);
    await soon(status).toBe('Live');
    expect(await miles()).toEqual(shown);
  });
});

it.each(['/', '/dashboard.html', '/worker.html?rows=1000', '/log.html', '/hooks.html'])(
  '%s says that its data has not come, and tries again',
  async (path) => {
    const isData = ({ pathname, search }) => pathname.endsWith('flights-20k.json') && search === '';
    await page.context().route(isData, (route) => route.fulfill({ status: 503 }));
    await page.goto(path);
    expect(await page.textContent('[role=alert]')).toMatch(/could not be loaded: .* answered 503/);
    await page.context().unroute(isData);
    problems = [];
    await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Try again' }).click()]);
    await page.waitForLoadState('networkidle');
    expect(await page.locator('[role=alert]').count()).toBe(0);
  },
);

describe('the log page', () => {
  it('sticks to the bottom, lets go, loads older lines, and sticks again', async () => {
    await page.goto('/log.html');
    const lines = async () => Number.parseInt(await page.textContent('#lines'));
    const gap = () => page.$eval('#log', (log) => log.scrollHeight - log.clientHeight - log.scrollTop);
    await soon(lines).toBeGreaterThan(53);
    expect(await gap()).toBeLessThan(2);
    await page.hover('#log');
    await page.mouse.wheel(0, -300);
    await soon(gap).toBeGreaterThan(400);
    const before = await lines();
    await page.press('#log', 'Home');
    await soon(lines).toBeGreaterThanOrEqual(before + 50);
    expect(await page.$eval('#log', (log) => log.scrollTop)).toBeGreaterThan(1000);
    await page.click('#latest');
    await soon(lines).toBeGreaterThan((await lines()) + 2);
    expect(await gap()).toBeLessThan(2);
  });
});

describe('the view models page', () => {
  it('validates, signs in, asks after a failed load, searches and goes back', async () => {
    await page.goto('/cars.html');
    await page.fill('[name=password]', 'short');
    await page.fill('[name=name]', 'Ada');
    expect([await page.locator('.hint').allTextContents(), await page.isDisabled('button')]).toEqual([
      ['', 'Use more than six characters.'],
      true,
    ]);
    await page.fill('[name=password]', 'long enough');
    await page.press('[name=password]', 'Enter');
    await page.getByRole('button', { name: 'Try again' }).click();
    await soon(() => page.textContent('[role=status]')).toBe('406 cars');
    await page.getByLabel('Search cars').fill('volvo');
    await soon(() => page.locator('li').count()).toBe(6);
    await page.getByRole('button', { name: 'Back' }).click();
    expect(await page.inputValue('[name=name]')).toBe('Ada');
  });

  it('answers Enter on a short password, loads again after Cancel, and counts one car', async () => {
    await page.goto('/cars.html');
    await page.fill('[name=name]', 'Ada');
    await page.fill('[name=password]', 'short');
    await page.keyboard.press('Enter');
    expect(await page.locator('.hint').allTextContents()).toEqual(['', 'Use more than six characters.']);
    await page.keyboard.type(' no more\n');
    await page.getByRole('button', { name: 'Cancel' }).click();
    await soon(() => page.textContent('[role=status]')).toBe('The cars have not been loaded.');
    await page.getByRole('button', { name: 'Load again' }).click();
    await page.getByLabel('Search cars').fill('volvo diesel');
    await soon(() => page.textContent('[role=status]')).toBe('1 car');
  });
});

describe('the React page', () => {
  it('renders one row for one edit, pages, filters and runs a command', async () => {
    await page.goto('/hooks.html');
    await page.getByRole('button', { name: '+30' }).first().click();
    await soon(() => page.locator('li small').allTextContents()).toEqual(['×2', ...Array(9).fill('×1')]);
    await page.getByRole('button', { name: 'Next' }).click();
    await soon(() => page.textContent('[role=status]')).toMatch(/^11–20 of 20,000/);
    await page.getByLabel('Origin').fill('sfo');
    await soon(() => page.textContent('[role=status]')).toContain(
      `1–10 of ${flights.filter((f) => f.origin === 'SFO').length},`,
    );
    await page.getByRole('button', { name: 'Start a storm' }).click();
    expect(await page.getByRole('button', { name: 'Storming' }).isDisabled()).toBe(true);
  });
});
