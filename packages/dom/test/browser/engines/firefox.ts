import { launchWithPuppeteer } from '../../../../tooling/test/support/puppeteer.js';

/** Firefox, headless. The page that it starts with has no focus, so each test gets a new one. */
export async function launchFirefox() {
  const browser = await launchWithPuppeteer('firefox');
  return {
    async open(url) {
      const page = await browser.newPage();
      await page.goto(url);
      return {
        run: (script) => page.evaluate(script),
        move: (x, y) => page.mouse.move(x, y),
        button: (direction) => page.mouse[direction](),
        wheel: (deltaY) => page.mouse.wheel({ deltaY }),
        key: (direction, key) => page.keyboard[direction](key),
        close: () => page.close(),
      };
    },
    close: () => browser.close(),
  };
}
