import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, beforeEach, expect, inject } from 'vitest';
import { launchChromium } from '../../../bench/src/chromium.js';
import { launchOtherEngine } from './engines/other-engine.js';

/** The browser that this project runs in. */
export const engine = inject('engine') ?? 'chromium';

const PRELUDE = `
  import * as d from 'deltaset';
  import * as dom from 'deltaset/dom';
  import * as m from 'deltaset/mvvm';
  import * as rx from 'rxjs';
  import { World } from '../../../core/test/support/world.js';
  import { randomFrom } from '../../../core/test/support/seeded.js';

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const mount = (tag, properties) => document.body.appendChild(make(tag, properties));
  const texts = (container) => Array.from(container.childNodes, (node) => node.textContent);
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  const mutationsOf = (root, action) => {
    const observer = new MutationObserver(() => {});
    observer.observe(root, { childList: true, subtree: true, attributes: true, characterData: true });
    action();
    const records = observer.takeRecords();
    observer.disconnect();
    return records;
  };
  // Such as that of a loop of ResizeObservers, which is not thrown.
  addEventListener('error', ({ error, message }) => error || console.error(message));
  Object.assign(window, { d, dom, m, rx, World, randomFrom, make, mount, texts, frame, mutationsOf });
`;

/** Gives each test a blank page with the names above as globals, after running `more`, and fails it on any error in the page.
 * `alias` names packages to bundle in place of others. */
export function inBlankPages({ hasScrollbars = false, ...options } = {}, more = '', alias = {}) {
  const tab = { page: undefined };
  // Frameworks catch errors and log them.
  const isStrict = more !== '';
  let browser, script, errors;
  beforeAll(async () => {
    const stdin = { contents: PRELUDE + more, resolveDir: import.meta.dirname };
    const tsconfig = `${import.meta.dirname}/../../tsconfig.json`;
    const define = { 'process.env.NODE_ENV': '"development"' };
    script = (await build({ stdin, tsconfig, define, alias, bundle: true, write: false })).outputFiles[0]
      .text;
    browser = await (engine === 'chromium'
      ? launchChromium({ hasScrollbars })
      : launchOtherEngine(engine, script));
  });
  beforeEach(async () => {
    errors = [];
    tab.page = await browser.newPage(options);
    if (engine !== 'chromium') return;
    tab.page.on('pageerror', (error) => errors.push(error));
    tab.page.on(
      'console',
      (message) => isStrict && message.type() === 'error' && errors.push(message.text()),
    );
    await tab.page.setContent('<!doctype html><body></body>');
    await tab.page.addScriptTag({ content: script });
  });
  afterEach(async () => {
    if (engine !== 'chromium')
      errors = (await tab.page.evaluate(() => problems)).filter(({ isThrown }) => isStrict || isThrown);
    await tab.page.close();
    expect(errors).toEqual([]);
  });
  afterAll(() => browser?.close());
  return tab;
}
