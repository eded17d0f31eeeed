import { type Browser, chromium } from 'playwright-core';
import { pathOfBrowser } from './browsers.js';

export function launchChromium({ hasScrollbars = false } = {}): Promise<Browser> {
  return chromium.launch({
    executablePath: pathOfBrowser('chromium'),
    args: ['--disable-quic'],
    ignoreDefaultArgs: hasScrollbars ? ['--hide-scrollbars'] : [],
  });
}
