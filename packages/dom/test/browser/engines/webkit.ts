import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { vi } from 'vitest';
import { pathOfBrowser } from '../../../../bench/src/browsers.js';
import { freePort } from '../../../../demo/src/postgres/throwaway-server.js';

/** WebDriver's code points for the keys that have no character. */
const KEYS = {
  Tab: 0xe004,
  Enter: 0xe007,
  Shift: 0xe008,
  Escape: 0xe00c,
  PageUp: 0xe00e,
  PageDown: 0xe00f,
  End: 0xe010,
  Home: 0xe011,
  ArrowLeft: 0xe012,
  ArrowUp: 0xe013,
  ArrowRight: 0xe014,
  ArrowDown: 0xe015,
  F2: 0xe032,
};

/** WebKitGTK, through WebDriver, on a virtual display. */
export async function launchWebKit() {
  const port = await freePort();
  const driver = spawn(
    'xvfb-run',
    [
      '--auto-servernum',
      '--server-args=-screen 0 1280x900x24 -nolisten tcp',
      pathOfBrowser('webkit'),
      `--port=${port}`,
      '--host=127.0.0.1',
    ],
    {
      env: { ...process.env, WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1' },
      stdio: 'ignore',
      detached: true,
    },
  );
  const stop = () => (process.kill(-driver.pid), once(driver, 'exit'));
  async function ask(method, path, body?) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit, ${path}: ${value.error} ${value.message}`);
    return value;
  }
  let session;
  try {
    await vi.waitFor(() => ask('GET', '/status'), { timeout: 60_000 });
    const capabilities = { alwaysMatch: { timeouts: { script: 120_000 } } };
    session = `/session/${(await ask('POST', '/session', { capabilities })).sessionId}`;
  } catch (error) {
    await stop();
    throw error;
  }
  const act = (type, action, id = type) =>
    ask('POST', `${session}/actions`, { actions: [{ type, id, actions: [action] }] });

  let [pointer, wheels] = [{ x: 0, y: 0 }, 0];
  return {
    async open(url) {
      await ask('POST', `${session}/url`, { url });
      return {
        run: (script) =>
          ask('POST', `${session}/execute/async`, { script: `(${script}).then(arguments[0])`, args: [] }),
        move: (x, y) =>
          act('pointer', { type: 'pointerMove', ...(pointer = { x: Math.round(x), y: Math.round(y) }) }),
        button: (direction) =>
          act('pointer', { type: direction === 'down' ? 'pointerDown' : 'pointerUp', button: 0 }),
        // The driver ignores an action that repeats the last one of its source, so each turn is another wheel's.
        wheel: (deltaY) =>
          act('wheel', { type: 'scroll', ...pointer, deltaX: 0, deltaY }, `wheel ${wheels++}`),
        key: (direction, key) =>
          act('key', {
            type: direction === 'down' ? 'keyDown' : 'keyUp',
            value: key in KEYS ? String.fromCharCode(KEYS[key]) : key,
          }),
        async close() {
          await ask('DELETE', `${session}/actions`);
          await ask('POST', `${session}/url`, { url: 'about:blank' });
        },
      };
    },
    close: () => ask('DELETE', session).finally(stop),
  };
}
