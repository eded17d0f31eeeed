import { SourceList, combineValues } from 'deltaset';
import { record } from 'deltaset/testing';
import { BehaviorSubject, Subject, map } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import { shop } from '../support/shop.js';
import { simulate, updatesOf, values } from '../support/wire.js';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const after = (ms) => z.any().refine(() => new Promise((resolve) => setTimeout(resolve, ms, true)));

/** A server whose view `slow` takes 40 ms, by the clock that turns go by, for each of its arguments. */
function busy() {
  const { goods, views } = shop();
  const ran = [];
  const net = simulate({ ...views, slow: (args) => args.pipe(map((x) => (ran.push(x), x))) });
  const now = performance.now.bind(performance);
  vi.spyOn(performance, 'now').mockImplementation(() => now() + 40 * ran.length);
  return { net, goods, ran };
}

describe('turns', () => {
  it('let others go on while one client opens many views, which show together', async () => {
    const { net, goods, ran } = busy();
    const [greedy, other] = [net.connect(), net.connect()];
    const own = values(greedy.remote.view('count'));
    await net.settle();
    const all = times(400, (i) => values(greedy.remote.view('slow', i)));
    const late = values(other.remote.view('slow', 'other'));
    await Promise.resolve();
    for (const { wire } of [greedy, other]) wire.client.deliver();
    expect(net.server.stats()).toMatchObject({ connections: 2, views: 402, waiting: 400 });
    goods.remove(0);
    greedy.wire.server.deliver();
    expect([own.all, all[0].all]).toEqual([[10, 9], []]);
    await net.pass(2000);
    expect([ran.indexOf('other'), late.all, all[399].all]).toEqual([2, ['other'], [399]]);
    expect(
      updatesOf(greedy.wire).filter((text) => text.includes('[399]') && text.includes('[0]')),
    ).toHaveLength(1);
    expect(net.server.stats()).toMatchObject({
      waiting: 0,
      bytesSent: [greedy, other].flatMap(({ wire }) => wire.server.sent).join('').length,
    });
  });

  it('skip outdated arguments, and show each request as one transaction', async () => {
    const { net, goods, ran } = busy();
    const { remote, wire } = net.connect();
    const args = new BehaviorSubject(0);
    const [a, b, n] = [remote.view('slow', args), remote.view('slow', args), remote.view('count')];
    const states = values(combineValues({ a, b, n }));
    await net.pass(500);
    for (let i = 1; i <= 9; i++) {
      args.next(i);
      await Promise.resolve();
      wire.client.deliver();
      goods.remove(i);
    }
    await net.pass(100);
    expect(ran).toEqual([0, 0, 1, 1, 9, 9]);
    expect(states.all).toEqual([
      { a: 0, b: 0, n: 10 },
      { a: 1, b: 1, n: 1 },
      { a: 9, b: 9, n: 1 },
    ]);
  });

  it('drop the work of a client that has left', async () => {
    const { net, ran } = busy();
    const { remote, wire } = net.connect();
    await net.settle();
    times(50, (i) => values(remote.view('slow', i)));
    await Promise.resolve();
    wire.client.deliver();
    remote.dispose();
    wire.client.deliver();
    await net.pass(100);
    expect(ran).toEqual([0]);
  });

  it('answer meanwhile under a slow schema that is steered faster', async () => {
    const net = simulate({ echo: { args: after(100), open: (args) => args } });
    const args = new BehaviorSubject(0);
    const echoes = values(net.connect().remote.view('echo', args));
    for (let i = 1; i <= 30; i++) await net.pass(30, 10).then(() => args.next(i));
    expect(echoes.all.length).toBeGreaterThanOrEqual(7);
    await net.pass(300, 10);
    expect(echoes.all.at(-1)).toBe(30);
  });
});

describe('pieces', () => {
  it('bring a large state over a slow link, and it shows when it is whole', async () => {
    const { goods, views } = shop(25_000);
    const net = simulate(views, { heartbeatMs: 1000 });
    const client = net.connect();
    const [rows, { wire }] = [record(client.remote.view('all')), client];
    let seconds = 0;
    for (let credit = 0; rows.changeSets.length === 0 && seconds < 100; seconds += 0.1) {
      for (credit += 5000; wire.server.outbox[0]?.length <= credit; wire.server.deliver(1))
        credit -= wire.server.outbox[0].length;
      wire.client.deliver();
      expect(wire.server.outbox.join('').length).toBeLessThan(290_000);
      if (seconds > 1) goods.remove(0);
      await vi.advanceTimersByTimeAsync(100);
    }
    expect([rows.changeSets[0].changes.length, seconds > 20, client.attempts]).toEqual([25_000, true, 1]);
    await net.settle();
    expect(rows.items).toEqual([...goods.items]);
  });

  it('of an update that a cut has ended are dropped', async () => {
    const net = simulate(shop(3000).views);
    const client = net.connect();
    await net.settle();
    const rows = record(client.remote.view('all'));
    await Promise.resolve();
    client.wire.client.deliver();
    client.wire.server.deliver(2);
    client.wire.cut();
    await net.pass(300);
    expect([rows.changeSets.length, rows.items.length, client.attempts]).toEqual([1, 3000, 2]);
  });

  it.each([{}, { maxRate: 30 }])(
    'bring back views whose arguments are too long for one message: %o',
    async (limits) => {
      const net = simulate({ length: (args) => args.pipe(map((ids) => ids.length)) }, limits);
      const client = net.connect();
      const ids = (n) => times(2500, (i) => String(n * 1e4 + i).padStart(36, '0'));
      const lengths = times(12, (n) => values(client.remote.view('length', ids(n))));
      await net.pass(10_000);
      client.wire.cut();
      await net.pass(10_000);
      expect([client.statuses, updatesOf(client.wire).length]).toEqual([
        ['connecting', 'live', 'stale', 'live'],
        1,
      ]);
      expect(lengths.map(({ all }) => all)).toEqual(times(12, () => [2500]));
    },
  );
});

describe('after a cut, news waits', () => {
  it('not for a view that has no value to start with', async () => {
    const [list, events] = [new SourceList([1]), new Subject()];
    const net = simulate({ rows: () => list.connect(), events: () => events });
    const client = net.connect();
    const rows = record(client.remote.view('rows'));
    values(client.remote.view('events'));
    await net.settle();
    events.next('once');
    await net.settle();
    client.wire.cut();
    list.add(2);
    await net.pass(200);
    expect([rows.items, client.statuses.at(-1)]).toEqual([[1, 2], 'live']);
  });

  it('for one whose schema has yet to answer', async () => {
    const { goods, views } = shop();
    const net = simulate({ ...views, total: { args: after(500), open: views.total } });
    const client = net.connect();
    const sums = values(
      combineValues({ n: client.remote.view('count'), total: client.remote.view('total') }),
    );
    await net.pass(1000);
    client.wire.cut();
    goods.remove(9);
    await net.pass(1000);
    expect(sums.all).toEqual([
      { n: 10, total: 45 },
      { n: 9, total: 36 },
    ]);
  });
});
