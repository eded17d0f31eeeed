import { SourceList, combineValues, toCollection } from 'deltaset';
import { record } from 'deltaset/testing';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { ids, shop } from '../support/shop.js';
import { simulate, updatesOf, values } from '../support/wire.js';

describe('after a cut', () => {
  it('the rows stay, and then all views get the difference in one transaction', async () => {
    const { goods, views } = shop();
    const net = simulate(views);
    const client = net.connect();
    const { remote } = client;
    const args = new BehaviorSubject({ size: 3 });
    const rows = record(remote.view('window', args, { keyOf: ({ id }) => id }));
    const all = record(remote.view('all'));
    const sums = values(combineValues({ n: remote.view('count'), total: remote.view('total') }));
    await net.settle();
    const first = rows.items[0];
    client.wire.cut();
    goods.addOrUpdate({ id: 1, name: 'changed', price: 1 });
    goods.remove(9);
    args.next({ size: 4 });
    expect([ids(rows), client.statuses.at(-1)]).toEqual([[0, 1, 2], 'stale']);
    await net.pass(200);
    expect(client.statuses).toEqual(['connecting', 'live', 'stale', 'live']);
    expect(rows.changeSets[1].changes.map(({ reason }) => reason).sort()).toEqual(['add', 'replace']);
    expect(all.changeSets[1].changes.map(({ reason, key }) => `${reason} ${key}`).sort()).toEqual([
      'remove 9',
      'replace 1',
    ]);
    expect(rows.items[0]).toBe(first);
    expect(sums.all).toEqual([
      { n: 10, total: 45 },
      { n: 9, total: 36 },
    ]);
  });

  it('a view that has not changed hears nothing', async () => {
    const net = simulate(shop().views);
    const client = net.connect();
    const [rows, n] = [record(client.remote.view('window', {})), values(client.remote.view('count'))];
    await net.settle();
    client.wire.cut();
    await net.pass(200);
    expect([client.statuses.at(-1), rows.changeSets.length, n.all]).toEqual(['live', 1, [10]]);
  });

  it('attempts come ever more slowly, up to a limit', async () => {
    const net = simulate(shop().views);
    const client = net.connect(undefined, { minDelayMs: 100, maxDelayMs: 3200 });
    await net.settle();
    client.isOffline = true;
    client.wire.cut();
    await net.pass(6300);
    const early = client.attempts;
    await net.pass(32_000);
    expect(early).toBeGreaterThanOrEqual(7);
    expect(early).toBeLessThanOrEqual(8);
    expect(client.attempts - early).toBeGreaterThanOrEqual(10);
    expect(client.attempts - early).toBeLessThanOrEqual(20);
    expect(client.reasons.at(-1)).toBe('offline');
  });
});

describe('heartbeats', () => {
  it('keep a quiet connection', async () => {
    const net = simulate(shop().views);
    const client = net.connect();
    await net.pass(120_000, 1000);
    expect([client.attempts, net.closes]).toEqual([1, []]);
  });

  it('find a dead peer on both sides, and release its pipelines', async () => {
    const { views, state } = shop();
    const net = simulate(views, { heartbeatMs: 1000 });
    const client = net.connect();
    record(client.remote.view('window', {}));
    await net.settle();
    client.isOffline = client.wire.client.isStalled = client.wire.server.isStalled = true;
    await net.pass(3000);
    expect([state.running, client.statuses.at(-1)]).toEqual([1, 'live']);
    await net.pass(1000);
    expect([state.running, net.server.connections, client.statuses.at(-1)]).toEqual([0, 0, 'stale']);
    expect([net.closes, client.reasons[0]]).toEqual([
      ['the client has not answered'],
      'the server has not answered',
    ]);
  });

  it('drop a connection that never greets', async () => {
    const net = simulate({});
    net.plug();
    await net.pass(20_000, 1000);
    expect(net.server.connections).toBe(0);
  });
});

describe('a slow reader', () => {
  it('gets fewer changesets, and delays no one else', async () => {
    const { goods, views } = shop();
    const net = simulate(views);
    const [slow, quick] = [net.connect(), net.connect()];
    const [slowRows, quickRows] = [slow, quick].map(({ remote }) => record(remote.view('window', {})));
    await net.settle();
    slow.wire.server.isStalled = true;
    for (let i = 1; i <= 500; i++) {
      goods.addOrUpdate({ id: i % 10, name: 'x', price: -i });
      await net.settle();
    }
    expect([quickRows.changeSets.length, slowRows.changeSets.length]).toEqual([501, 1]);
    slow.wire.server.isStalled = false;
    await net.settle();
    expect(slowRows.items).toEqual(quickRows.items);
    expect(slowRows.changeSets.length).toBeLessThan(70);
    expect(updatesOf(slow.wire).at(-1).length).toBeLessThan(400);
  });

  it('keeps no item alive that has come and gone', async () => {
    const list = new SourceList([]);
    const net = simulate({ rows: () => list.connect(), all: () => list.connect().pipe(toCollection()) });
    const client = net.connect();
    const rows = record(client.remote.view('rows'));
    values(client.remote.view('all'));
    await net.settle();
    client.wire.server.isStalled = true;
    const passed = [];
    const churn = (i) => {
      const item = { i };
      passed.push(new WeakRef(item));
      list.edit(() => (list.clear(), list.add(item)));
    };
    for (let i = 0; i < 2000; i++) churn(i);
    await net.settle();
    gc();
    expect(passed.filter((ref) => ref.deref()).length).toBeLessThan(5);
    client.wire.server.isStalled = false;
    await net.settle();
    expect(rows.items).toEqual([{ i: 1999 }]);
  });
});
