// Playwright drives only its own builds of Firefox and WebKit. This gives the system's the part of its API that the suites use.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { launchFirefox } from './firefox.js';
import { launchWebKit } from './webkit.js';

const NOTE_PROBLEMS = `
  window.problems = [];
  addEventListener('error', ({ error }) => error && problems.push({ isThrown: true, text: String(error) }));
  addEventListener('unhandledrejection', ({ reason }) => problems.push({ isThrown: true, text: String(reason) }));
  console.error = (...parts) => problems.push({ text: parts.join(' ') });`;
const UNDEFINED = '(undefined)';

/** Runs in the page. A result that JSON cannot hold, such as a subscription, is not wanted. */
async function settle(action, marker) {
  try {
    const value = await action();
    try {
      return JSON.stringify({ value }, (_, each) => (each === undefined ? marker : each));
    } catch {
      return '{}';
    }
  } catch (error) {
    return JSON.stringify({ error: String(error) });
  }
}

const revived = (value) =>
  value === UNDEFINED
    ? undefined
    : Array.isArray(value)
      ? value.map(revived)
      : Object(value) === value
        ? Object.fromEntries(Object.entries(value).map(([name, each]) => [name, revived(each)]))
        : value;

function pageOf(driver) {
  async function evaluate(action, argument?) {
    const call =
      typeof action === 'string'
        ? `(0, eval)(${JSON.stringify(action)})`
        : `(${action})(${JSON.stringify(argument)})`;
    const { value, error } = JSON.parse(await driver.run(`(${settle})(() => ${call}, '${UNDEFINED}')`));
    if (error) throw new Error(error);
    return revived(value);
  }
  const keyboard = {
    async press(chord) {
      const keys = chord.split('+');
      for (const key of keys) await driver.key('down', key);
      for (const key of keys.reverse()) await driver.key('up', key);
    },
    async type(text) {
      for (const key of text) await keyboard.press(key);
    },
  };
  /** @param all An expression for the elements. */
  function locate(all) {
    const count = () => evaluate(`${all}.length`);
    async function onFirst(action) {
      await expect.poll(count, { timeout: 30_000 }).toBeGreaterThan(0);
      return evaluate(`(${action})(${all}[0])`);
    }
    return {
      count,
      focus: () => onFirst((element) => element.focus()),
      textContent: () => onFirst((element) => element.textContent),
      getAttribute: (name) => onFirst(`(element) => element.getAttribute('${name}')`),
      async click() {
        const { x, y, width, height } = await onFirst((element) => element.getBoundingClientRect().toJSON());
        await driver.move(x + width / 2, y + height / 2);
        for (const direction of ['down', 'up']) await driver.button(direction);
      },
    };
  }
  const select = (selector) => `[...document.querySelectorAll(${JSON.stringify(selector)})]`;
  const locator = (selector) => locate(select(selector));
  return {
    evaluate,
    keyboard,
    locator,
    mouse: {
      move: driver.move,
      down: () => driver.button('down'),
      up: () => driver.button('up'),
      wheel: (_, deltaY) => driver.wheel(deltaY),
    },
    getByText: (text) =>
      locate(
        `${select('body *')}.filter((it) => !it.firstElementChild && it.textContent.includes('${text}'))`,
      ),
    click: (selector) => locator(selector).click(),
    focus: (selector) => locator(selector).focus(),
    textContent: (selector) => locator(selector).textContent(),
    getAttribute: (selector, name) => locator(selector).getAttribute(name),
    press: (selector, chord) =>
      locator(selector)
        .focus()
        .then(() => keyboard.press(chord)),
    fill: (selector, text) =>
      locator(selector)
        .focus()
        .then(() => keyboard.type(text)),
    addStyleTag: ({ content }) =>
      evaluate((textContent) => void document.head.append(make('style', { textContent })), content),
    waitForTimeout: sleep,
    close: driver.close,
  };
}

/** Gives a function that opens a blank page in which `script` has run, and one that ends the browser. */
export async function launchOtherEngine(name, script) {
  const files = {
    '/': '<!doctype html><head></head><body></body><script src="/page.js"></script>',
    '/page.js': `${NOTE_PROBLEMS} document.currentScript.remove(); ${script}`,
  };
  const server = createServer(({ url }, response) => {
    response.setHeader('Content-Type', `text/${url === '/' ? 'html' : 'javascript'}; charset=utf-8`);
    response.end(files[url]);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const browser = await (name === 'firefox' ? launchFirefox() : launchWebKit());
  return {
    newPage: async () => pageOf(await browser.open(`http://127.0.0.1:${server.address().port}/`)),
    close: () => browser.close().finally(() => server.close()),
  };
}
