import { createServer } from 'vite';
import { afterAll, beforeAll, describe } from 'vitest';
import { launchChromium } from '../../../bench/src/chromium.js';
import { openTracker, trackerSuite } from '../support/tracker-suite.js';

let server, browser;

beforeAll(async () => {
  server = await createServer({
    root: `${import.meta.dirname}/../../../demo`,
    server: { port: 0 },
    logLevel: 'error',
  });
  await server.listen();
  browser = await launchChromium();
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));

describe.each(['page', 'worker'])('the tracker, with its data in the %s', (data) => {
  trackerSuite((query) =>
    openTracker(browser, `${server.resolvedUrls.local[0]}tracker.html?data=${data}&${query}`),
  );
});
