import { createServer } from 'vite';
import { launchChromium } from '../chromium.js';
import { median } from '../measure.js';

/** The script time of each keystroke and each new sort on the demo's board, in milliseconds, while its feed runs. */
export async function demo(size: number, rounds: number): Promise<Record<string, number>> {
  const server = await createServer({ root: 'packages/demo', server: { port: 0 }, logLevel: 'error' });
  await server.listen();
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls!.local[0]);
    await page.waitForSelector('#table [role=row]');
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
    for (let round = 0; round < rounds; round++) {
      for (const key of ['s', 'f', 'Backspace', 'Backspace'])
        await page.press('#search', key, { delay: 150 });
      for (const column of ['Miles', 'From', 'Departure', 'Delay'])
        await page.locator('#columns button', { hasText: column }).click({ delay: 150 });
    }
    const { input, click } = await clock.jsonValue();
    return {
      keystroke: median(input),
      keystrokeWorst: Math.max(...input),
      sort: median(click),
      sortWorst: Math.max(...click),
    };
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
