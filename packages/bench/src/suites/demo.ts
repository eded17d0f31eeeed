import type { Page } from 'playwright-core';
import { createServer } from 'vite';
import { launchChromium } from '../chromium.js';
import { median } from '../measure.js';

async function onPage<R>(path: string, use: (page: Page) => Promise<R>): Promise<R> {
  const server = await createServer({ root: 'packages/demo', server: { port: 0 }, logLevel: 'error' });
  await server.listen();
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls!.local[0] + path);
    await page.waitForSelector('#table [role=row]');
    return await use(page);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

async function typeAndSort(page: Page, rounds: number, delay: number): Promise<void> {
  for (let round = 0; round < rounds; round++) {
    for (const key of ['s', 'f', 'Backspace', 'Backspace']) await page.press('#search', key, { delay });
    for (const column of ['Miles', 'From', 'Departure', 'Delay'])
      await page.locator('#columns button', { hasText: column }).click({ delay });
  }
}

/** The script time of each keystroke and each new sort on the demo's board, in milliseconds, while its feed runs. */
export function demo(size: number, rounds: number): Promise<Record<string, number>> {
  return onPage('', async (page) => {
    await page.selectOption('#size', `${Math.max(size, 2000)}`);
    // From before the first listener of an event to after the last.
    const clock = await page.evaluateHandle(() => {
      const times: Record<string, number[]> = { input: [], click: [] };
      let began = 0;
      for (const type of Object.keys(times)) {
        addEventListener(type, () => (began = performance.now()), true);
        addEventListener(type, () => times[type].push(performance.now() - began));
      }
      return times;
    });
    await typeAndSort(page, rounds, 150);
    const { input, click } = await clock.jsonValue();
    return {
      keystroke: median(input),
      keystrokeWorst: Math.max(...input),
      sort: median(click),
      sortWorst: Math.max(...click),
    };
  });
}

/** On the worker page: the main thread's tasks of over 50 ms, and how long a keystroke waits for its rows. */
export function worker(size: number, rounds: number): Promise<Record<string, number>> {
  return onPage(`worker.html?rows=${size}`, async (page) => {
    const seen = await page.evaluateHandle(() => {
      const [tasks, waits]: number[][] = [[], []];
      new PerformanceObserver((list) =>
        tasks.push(...list.getEntries().map(({ duration }) => duration)),
      ).observe({
        type: 'longtask',
      });
      const table = document.getElementById('table')!;
      let [typedAt, total] = [0, table.ariaRowCount];
      addEventListener('input', () => (typedAt = performance.now()), true);
      new MutationObserver(() => {
        if (total !== (total = table.ariaRowCount)) waits.push(performance.now() - typedAt);
      }).observe(table, { attributes: true });
      return { tasks, waits };
    });
    await typeAndSort(page, rounds, 400);
    const { tasks, waits } = await seen.jsonValue();
    // None may be seen only because none can be.
    await page.evaluate(() =>
      setTimeout(() => {
        for (const end = performance.now() + 60; performance.now() < end;);
      }),
    );
    await page.waitForFunction(([{ tasks }, count]) => tasks.length > count, [seen, tasks.length] as const);
    return { longTasks: tasks.length, waitMs: median(waits) };
  });
}
