import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Page, chromium } from 'playwright-core';
import { pathOfBrowser } from '../browsers.js';
import { loadRows } from '../data.js';
import { Samples, checkView, median } from '../measure.js';
import type * as StoragePage from './storage-page.js';

declare const storagePage: typeof StoragePage;

/** A store's storage in Chromium, with a profile on disk. */
export async function storage(size: number): Promise<Record<string, number>> {
  const rows = loadRows(size).map((row) => ({ ...row, version: 1 }));
  const files: Record<string, string> = {
    '/': '<!doctype html><script src="/page.js"></script>',
    '/page.js': readFileSync('.cache/bench/storage-page.js', 'utf8'),
    '/all': JSON.stringify(rows),
    '/tenth': JSON.stringify(rows.slice(0, size / 10)),
  };
  const server = createServer(({ url }, response) => response.end(files[url!])).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const profile = mkdtempSync(join(tmpdir(), 'deltaset-bench-'));
  const browser = await chromium.launchPersistentContext(profile, {
    executablePath: pathOfBrowser('chromium'),
  });
  const errors: string[] = [];
  /** Runs one step in a tab of its own, so that it finds nothing in memory. */
  async function inNewTab<Result>(step: (page: Page) => Promise<Result>): Promise<Result> {
    const page = await browser.newPage();
    page.on('pageerror', ({ message }) => errors.push(message));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    return step(page).finally(() => page.close());
  }
  const sizes = (): Promise<number[]> =>
    inNewTab((page) =>
      page.evaluate(() => Promise.all([storagePage.bytesStored(), storagePage.bytesInUse('/all')])),
    );

  try {
    const storingTask = await inNewTab((page) => page.evaluate(() => storagePage.firstStart('/all')));
    const [firstBytes, firstInUse] = await sizes();
    const samples = new Samples();
    for (let round = 0; round < 5; round++) {
      for (const name of ['secondStart', 'parseAndLoad'] as const) {
        const { ms, count } = await inNewTab((page) =>
          page.evaluate((name) => storagePage[name]('/all'), name),
        );
        checkView(name, count, size);
        samples.note(name, ms);
      }
    }
    const foldingTask = await inNewTab((page) =>
      page.evaluate((count) => storagePage.pushes('/all', count), size / 2),
    );
    const [laterBytes, laterInUse] = await sizes();
    await inNewTab((page) => page.evaluate(() => storagePage.firstStart('/tenth')));
    const timeWrites = async (url: string): Promise<number> =>
      median(await inNewTab((page) => page.evaluate((url) => storagePage.writes(url), url)));
    const [writeAll, writeTenth] = [await timeWrites('/all'), await timeWrites('/tenth')];
    checkView('the errors of storage', errors, []);
    return {
      ...samples.medians(),
      storingTask,
      foldingTask,
      firstBytes,
      laterBytes,
      firstInUse,
      laterInUse,
      writeAll,
      writeTenth,
    };
  } finally {
    await browser.close();
    server.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}
