import { createServer } from 'vite';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { launchChromium } from '../../../bench/src/chromium.js';
import { alias } from '../../../tooling/vite-settings.mjs';

const soon = (read) => expect.poll(read, { timeout: 30_000 });
let server, browser, page, errors;

beforeAll(async () => {
  const pages = {
    name: 'a page for each step',
    configureServer({ middlewares }) {
      middlewares.use('/step', ({ url }, response) =>
        response.end(
          `<!doctype html><meta charset="utf-8"><body><div id="root"></div><script type="module" src="${url}.ts${url.endsWith('react') ? 'x' : ''}"></script>`,
        ),
      );
    },
  };
  server = await createServer({
    root: `${import.meta.dirname}/../../src/tutorial`,
    plugins: [pages],
    resolve: { alias },
    optimizeDeps: {
      include: ['rxjs', 'immer', 'devalue', 'react', 'react/jsx-dev-runtime', 'react-dom/client'],
    },
    server: { host: '127.0.0.1', port: 0 },
    logLevel: 'error',
  });
  await server.listen();
  browser = await launchChromium();
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));
afterEach(async () => {
  await page.close();
  expect(errors).toEqual([]);
});

async function open(step) {
  page = await browser.newPage();
  errors = [];
  page.on('pageerror', (error) => errors.push(error));
  page.on('console', (message) => message.type() === 'warning' && errors.push(message.text()));
  await page.goto(`${server.resolvedUrls.local[0]}step/${step}`);
}

const lines = () =>
  page.evaluate(() =>
    Array.from(
      document.querySelectorAll('main > div:not(:has(div)), [role=row], li'),
      (line) => line.textContent,
    ),
  );
const symbols = async () => [...new Set((await lines()).map((line) => line.slice(0, 4)))];
const rowCount = () => page.getAttribute('main', 'aria-rowcount');

async function expectDescending() {
  const prices = (await lines()).map((line) => Number(line.split(': ')[1]));
  expect([prices.length >= 10, prices]).toEqual([true, [...prices].sort((a, b) => b - a)]);
}

it("shows the README's list, and searches it", async () => {
  await open('first-screen');
  await page.fill('input', '7');
  await soon(async () => (await lines()).filter((line) => /7.*:/.test(line))).toHaveLength(10);
  await expectDescending();
});

it('loads trades, which go on changing', async () => {
  await open('1-load');
  await soon(lines).toHaveLength(100);
  await soon(lines).not.toEqual(await lines());
});

it.each(['2-search', '3-sort'])('searches in %s', async (step) => {
  await open(step);
  await page.fill('input', 'bo');
  expect([await symbols(), (await lines()).length]).toEqual([['BOLT'], 20]);
  if (step === '3-sort') await expectDescending();
});

it.each([
  ['4-window', 100_000],
  ['6-index', 100_000],
  ['8-worker', 1_000_000],
])('renders only what shows in %s', async (step, count) => {
  await open(step);
  await soon(rowCount).toBe(`${count}`);
  await page.fill('input', 'bo');
  await soon(rowCount).toBe(`${count / 5}`);
  expect([await symbols(), (await lines()).length < 40]).toEqual([['BOLT'], true]);
  await expectDescending();
});

it('opens and closes a group', async () => {
  await open('5-group');
  await page.getByText('▸ BOLT: 20000 trades').click();
  expect([await rowCount(), await symbols()]).toEqual(['20005', ['▸ AC', '▾ BO', 'BOLT']]);
  await page.getByText('▾ BOLT').click();
  expect(await rowCount()).toBe('5');
});

it('counts the matches of each symbol', async () => {
  await open('6-index');
  await page.fill('input', 'c');
  await soon(async () => (await page.locator('aside > div').allTextContents()).sort()).toEqual(
    ['ACME', 'CORE', 'ECHO'].map((symbol) => `20000 of ${symbol}`),
  );
});

it.each(['7-edit', 'in-react'])(
  'shows an edit at once, and takes back one that is refused, in %s',
  async (step) => {
    await open(step);
    const raised = () => page.locator('[role=row]', { hasText: /: 100\d{4}\b/ }).count();
    for (const [symbol, stays] of [
      ['bolt', 1],
      ['acme', 0],
    ]) {
      await page.fill('input', symbol);
      await page.locator('[role=row]').nth(5).click();
      expect(await raised()).toBe(1);
      await page.waitForTimeout(1500);
      await soon(raised).toBe(stays);
    }
    await page.getByText('ACME is locked').waitFor();
  },
);
