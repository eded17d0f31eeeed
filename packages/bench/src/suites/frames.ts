import { launchChromium } from '../chromium.js';
import { loadRows } from '../data.js';
import { checkView, median, quantile } from '../measure.js';
import type * as Page from './frames-page.js';

declare const framesPage: typeof Page;

/** Script time per animation frame, under a feed of 10,000 updates a second. No frame is left out. */
export async function frames(mode: Page.Mode, size: number): Promise<Record<string, number>> {
  const seconds = size < 100_000 ? 1 : 10;
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.addScriptTag({ path: '.cache/bench/frames-page.js' });
    const { times, shown, expected } = await page.evaluate(
      ([mode, json, seconds]) => framesPage.run(mode, JSON.parse(json), seconds),
      [mode, JSON.stringify(loadRows(size)), seconds] as const,
    );
    checkView(`${mode} in the browser`, shown, expected);
    return {
      medianMs: median(times),
      p95Ms: quantile(times, 0.95),
      under4Ms: times.filter((ms) => ms < 4).length / times.length,
      perSecond: times.length / seconds,
      chromium: Number.parseInt(browser.version()),
    };
  } finally {
    await browser.close();
  }
}
