import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { bundle } from '../../../remote/test/support/bundle.js';
import { launchWithPuppeteer } from '../../../tooling/test/support/puppeteer.js';
import { httpShop } from '../support/http-shop.js';

const PAGE = `
  import { createStore, indexedDbStorage } from 'deltaset/store';
  import { fetchJson, isTemporary } from '../../../examples/src/recipes/store-over-fetch.js';
  window.errors = [];
  window.indexedDbStorage = indexedDbStorage;
  window.start = (user = 'ann') => {
    window.storage = indexedDbStorage('shop ' + user, { version: 1 });
    const query = ({ cursor, since }) => (since !== undefined ? 'since=' + since : 'after=' + (cursor ?? 0));
    const keyOf = (row) => row.id;
    window.shop = createStore({
      tables: {
        orders: { keyOf, versionOf: (row) => row.version, load: (asked) => fetchJson('/api/orders?' + query(asked)) },
        lines: { keyOf, references: { orderId: 'orders' }, load: () => new Promise(() => {}) },
      },
      save: (changes, { id }) =>
        fetchJson('/api/changes', { method: 'POST', headers: { 'Idempotency-Key': id }, body: JSON.stringify(changes) }),
      retry: isTemporary,
      minDelayMs: 100,
      maxDelayMs: 300,
      onError: (error) => errors.push(error.message),
      storage,
    });
    window.orders = shop.tables.orders;
    orders.status.subscribe(({ state }) => (window.state = state));
  };`;
const soon = (read) => expect.poll(read, { timeout: 30_000 });

describe.each(['chromium', 'firefox'])('in %s', (name) => {
  let profile, files, browser, server;
  beforeAll(async () => {
    profile = mkdtempSync(join(tmpdir(), 'deltaset-profile-'));
    files = { '/': '<!doctype html><script src="/page.js"></script>', '/page.js': await bundle(PAGE) };
    browser = await launchWithPuppeteer(name, profile);
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  });
  // Each test has another port, and so another origin with storage of its own.
  let opened = [];
  beforeEach(async () => void (server = await httpShop(5, files)));
  afterEach(async () => {
    for (const page of opened.splice(0)) await page.close().catch(() => {});
    server.close();
  });

  async function start(page, user?) {
    await page.goto(server.origin);
    await page.evaluate((user) => start(user), user);
    return page;
  }
  async function openTab(user?) {
    opened.push(await browser.newPage());
    return start(opened.at(-1), user);
  }
  const until = (page, read) => soon(() => page.evaluate(read));
  async function loadedTab() {
    const page = await openTab();
    await until(
      page,
      async () => state === 'ready' && (await storage.list('snapshots/orders', 0)).length > 0,
    ).toBe(true);
    return page;
  }
  async function edit(page, key, note) {
    await page.evaluate((key, note) => void orders.patch(key, { note }), key, note);
    await soon(() => page.evaluate((key) => orders.pending.get(key)?.isStored ?? true, key)).toBe(true);
  }
  const notesSaved = () => server.model.applied.map(({ changes }) => changes[0].fields?.note);

  it('shows rows and an edit after a reload without a server, and saves the edit once', async () => {
    const page = await loadedTab();
    server.mode = 'is down';
    await edit(page, 1, 'offline');
    await start(page);
    await until(page, () => [orders.count, orders.get(1)?.note, orders.pending.count, state]).toEqual([
      5,
      'offline',
      1,
      'stale',
    ]);
    server.mode = 'answers';
    await until(page, () => [orders.count, orders.pending.count, state, errors]).toEqual([5, 0, 'ready', []]);
    expect([notesSaved(), server.loads.at(-1)]).toEqual([['offline'], '?since=5']);
  });

  it('saves what a tab wrote as it was closed', async () => {
    const [closing, other] = [await loadedTab(), await loadedTab()];
    await closing.evaluate(() => addEventListener('pagehide', () => orders.patch(1, { note: 'last words' })));
    await closing.goto('about:blank');
    await until(other, () => orders.get(1).note).toBe('last words');
    await soon(notesSaved).toEqual(['last words']);
  });

  it('keeps writes and their ids through a crash of the browser', async () => {
    const page = await loadedTab();
    server.mode = 'loses answers';
    await page.evaluate(() => void (orders.add({ id: -1 }), shop.tables.lines.add({ id: -2, orderId: -1 })));
    await edit(page, -1, 'later');
    await soon(() => server.model.applied.length).toBe(1);
    process.kill(-browser.process().pid, 'SIGKILL');
    await once(browser.process(), 'exit');
    [opened, server.mode] = [[], 'answers'];
    browser = await launchWithPuppeteer(name, profile);
    const again = await openTab();
    await until(again, () => [
      orders.get(100)?.note,
      orders.count,
      shop.tables.lines.items[0]?.orderId,
    ]).toEqual(['later', 6, 100]);
    await soon(() => server.model.applied.length).toBe(3);
  });

  it('shows an edit in three tabs, and saves past one that is frozen', async () => {
    const [frozen, second, third] = [await loadedTab(), await loadedTab(), await loadedTab()];
    server.mode = 'hangs';
    await edit(frozen, 1, 'first');
    await until(third, () => [orders.get(1).note, orders.pending.count]).toEqual(['first', 1]);
    await soon(() => server.saves.length).toBe(1);
    let thaw;
    if (name === 'chromium') {
      const session = await frozen.createCDPSession();
      await session.send('Page.setWebLifecycleState', { state: 'frozen' });
      thaw = () => session.send('Page.setWebLifecycleState', { state: 'active' });
    } else {
      // Firefox cannot be told to freeze a tab, but a dialog stops its scripts and timers as well.
      const shown = new Promise((resolve) => frozen.once('dialog', resolve));
      await frozen.evaluate(() => void setTimeout(() => alert('frozen')));
      thaw = async () => (await shown).dismiss();
      await shown;
    }
    server.mode = 'answers';
    await edit(second, 1, 'second');
    await soon(notesSaved).toEqual(['first', 'second']);
    await thaw();
    for (const page of [frozen, second, third])
      await until(page, () => [orders.get(1).note, orders.pending.count]).toEqual(['second', 0]);
    expect(new Set(server.saves).size).toBe(2);
  });

  it('gives back Dates, BigInts and bytes, and names a row that cannot be stored', async () => {
    const page = await loadedTab();
    await page.evaluate(() => {
      const values = { at: new Date(5), big: 2n ** 70n, bytes: new Uint8Array([1, 2]) };
      shop.receive({ orders: { changed: [{ id: 50, version: 1, ...values }] } });
    });
    await until(page, async () => (await storage.list('log/orders', 0)).length).toBe(1);
    await page.evaluate(() => shop.receive({ orders: { changed: [{ id: 51, version: 1, click() {} }] } }));
    await until(page, () => errors).toEqual([
      expect.stringContaining('in the row 51, row.click is a function'),
    ]);
    await start(page);
    await until(page, () => orders.has(50)).toBe(true);
    const values = await page.evaluate(() => {
      const { at, big, bytes } = orders.get(50);
      return [at.getTime(), big === 2n ** 70n, bytes instanceof Uint8Array && bytes.join()];
    });
    expect(values).toEqual([5, true, '1,2']);
  });

  it('never sends one user’s writes as another’s, and keeps none after clear', async () => {
    const [page, other] = [await loadedTab(), await loadedTab()];
    server.mode = 'is down';
    await edit(page, 1, 'of ann');
    const bob = await openTab('bob');
    await page.evaluate(() => storage.clear());
    await until(other, () => [orders.isDisposed, orders.count]).toEqual([true, 0]);
    server.mode = 'answers';
    await start(page);
    for (const each of [page, bob])
      await until(each, () => [state, orders.pending.count]).toEqual(['ready', 0]);
    expect(notesSaved()).toEqual([]);
  });

  it('opens the database again after it was deleted, and stores all anew', async () => {
    const page = await loadedTab();
    server.mode = 'is down';
    await edit(page, 1, 'before');
    await page.evaluate(
      () => new Promise((resolve) => (indexedDB.deleteDatabase('shop ann').onsuccess = () => resolve())),
    );
    await edit(page, 2, 'after');
    await until(page, async () => [errors, (await storage.list('snapshots/orders', 0)).length]).toEqual([
      [expect.stringContaining('deleted')],
      1,
    ]);
    await start(page);
    await until(page, () => [orders.count, orders.get(1)?.note, orders.get(2)?.note]).toEqual([
      5,
      'before',
      'after',
    ]);
  });

  it('opens a database of the first format, as IndexedDB holds it', async () => {
    const records = JSON.parse(readFileSync(`${import.meta.dirname}/../storage/format-1.json`, 'utf8'));
    server.mode = 'is down';
    opened.push(await browser.newPage());
    const [page] = opened;
    await page.goto(server.origin);
    await page.evaluate(async (records) => {
      const request = indexedDB.open('shop ann', 1);
      request.onupgradeneeded = () => {
        const store = request.result.createObjectStore('records', { autoIncrement: true });
        store.createIndex('area', 'area');
        for (const { area, value } of records) store.add({ area, value });
      };
      await new Promise((resolve) => (request.onsuccess = resolve));
      start();
    }, records);
    await until(page, () => [orders.keys().sort(), orders.get(7)?.paid, errors]).toEqual([[1, 7], true, []]);
  });

  it('goes on in memory where IndexedDB is refused', async () => {
    opened.push(await browser.newPage());
    const [page] = opened;
    await page.goto(server.origin);
    await page.evaluate(() => {
      IDBFactory.prototype.open = () => {
        throw new DOMException('The operation is insecure.', 'SecurityError');
      };
      start();
      void orders.patch(1, { note: 'in memory' });
    });
    await until(page, () => [orders.count, errors[0]]).toEqual([5, expect.stringContaining('SecurityError')]);
    await soon(notesSaved).toEqual(['in memory']);
  });

  it.runIf(name === 'chromium')(
    'reports a full quota, and saves at once when the network is back',
    async () => {
      opened.push(await browser.newPage());
      const [page] = opened;
      const session = await page.createCDPSession();
      await session.send('Storage.overrideQuotaForOrigin', { origin: server.origin, quotaSize: 200_000 });
      await start(page);
      await until(page, () => state).toBe('ready');
      await page.setOfflineMode(true);
      await page.evaluate(
        () => void orders.patch(1, { note: 'large', text: Array.from({ length: 1e5 }, Math.random).join() }),
      );
      await until(page, () => [
        orders.pending.get(1).isStored,
        'error' in orders.pending.get(1),
        errors,
      ]).toEqual([false, true, [expect.stringContaining('QuotaExceededError')]]);
      await page.setOfflineMode(false);
      await soon(notesSaved).toEqual(['large']);
    },
  );
});
