import { SourceCache, createIndex, transaction } from 'deltaset';
import { serveIndex, serveViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { BehaviorSubject, combineLatest } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import * as released from '../../released/1f01923.mjs';
import { simulate, updatesOf, values } from '../../support/wire.js';

const range = (length) => Array.from({ length }, (_, n) => n);
const ids = ({ items }) => items.map(({ id }) => id);
const byRank = { orderBy: [{ rank: 'asc' }], size: 3 };

function tracker({ count = 20, limits = {}, options = {}, peers = {}, fields = {} } = {}) {
  const issues = new SourceCache(
    (issue) => issue.id,
    range(count).map((id) => ({ id, team: id % 2 ? 'api' : 'web', rank: id, title: `Issue ${id}` })),
  );
  const index = createIndex(issues, {
    team: (issue) => issue.team,
    rank: (issue) => issue.rank,
    title: (issue) => issue.title,
    ...fields,
  });
  const views = {
    issues: serveIndex((team) => index.within({ team }), limits),
    count: () => index.count(),
  };
  const net = simulate(views, options, peers);
  const join = (team = 'web') => {
    const client = net.connect(team);
    return Object.assign(client, { issues: client.remote.index?.('issues') });
  };
  const setRank = (id, rank) => issues.update(id, (issue) => void (issue.rank = rank));
  return { issues, index, net, join, setRank };
}

describe('a query', () => {
  it('sees no row past the server’s within, whatever it says', async () => {
    const { net, join } = tracker();
    const { issues } = join();
    const where = { OR: [{ team: 'api' }, { NOT: { team: 'web' } }] };
    const seen = [
      record(issues.window({ where, size: 20 })),
      record(issues.within({ team: 'api' }).connect()),
      record(issues.groupedWindow({ by: ['team'], where, size: 20 })),
    ];
    const [teams, footer] = [record(issues.countBy('team')), values(issues.aggregate())];
    await net.settle();
    expect(seen.map(({ items }) => items)).toEqual([[], [], []]);
    expect([teams.items, footer.all]).toEqual([[{ key: 'web', count: 10 }], [{ count: 10, totals: {} }]]);
  });

  it.each([
    ['too large', (issues) => issues.window({ size: 6 }), /its size, 6, is more than maxSize, 5/],
    ['of too many groups', (issues) => issues.groupBy({ by: ['rank'] }), /more rows than maxSize, 5/],
    ['of too many rows', (issues) => issues.connect(), /more rows than maxSize, 5/],
    ['of an unknown field', (issues) => issues.count({ salary: 1 }), /index\.count: .*salary/],
    ['with undefined', (issues) => issues.window({ where: { rank: undefined }, size: 1 }), /got undefined/],
    ['with null for a condition', (issues) => issues.count(null), /index\.count: /],
    [
      'for a sum of text',
      (issues) => issues.aggregate({ totals: { all: { sum: 'title' } } }),
      /needs numbers/,
    ],
    ['that is none', (issues) => issues.window(7), /expected a query, got 7/],
  ])('%s fails its view alone, with the reason', async (_, ask, reason) => {
    const { net, join } = tracker({ limits: { maxSize: 5 } });
    const { issues, statuses } = join();
    const [bad, good] = [values(ask(issues)), record(issues.window(byRank))];
    await net.settle();
    expect(bad.error.message).toMatch(reason);
    expect([ids(good), net.errors, statuses]).toEqual([[0, 2, 4], [], ['connecting', 'live']]);
  });

  it('fails when its answer grows past maxSize', async () => {
    const { net, join, issues } = tracker({ limits: { maxSize: 10 } });
    const all = record(join().issues.connect());
    await net.settle();
    issues.addOrUpdate({ id: 100, team: 'web', rank: 0, title: '' });
    await net.settle();
    expect([all.items.length, all.error.message]).toEqual([10, expect.stringContaining('maxSize')]);
  });

  it('does not show what a field’s function has thrown', async () => {
    const secret = () => {
      throw new TypeError('the password is 1234');
    };
    const { net, join } = tracker({ fields: { secret } });
    const seen = values(join().issues.count({ secret: 1 }));
    await net.settle();
    expect([seen.error.message, net.errors.length]).toEqual([
      "remote.view('issues'): it has failed on the server",
      1,
    ]);
  });

  it('that is too dear is refused before it runs, also as a client’s own within', async () => {
    const compare = vi.fn((a, b) => a - b);
    const fields = { dear: { of: (issue) => issue.rank, compare } };
    const { net, join } = tracker({ count: 20_000, limits: { maxQueryMs: 1 }, fields });
    const { issues } = join();
    const dear = [
      values(issues.window({ orderBy: [{ dear: 'asc' }], size: 5 })),
      values(issues.within({ dear: { gt: 5 } }).count()),
    ];
    const cheap = values(issues.count({ rank: { lt: 10 } }));
    await net.pass(500);
    expect(dear.map(({ error }) => error.message)).toEqual(
      Array(2).fill(expect.stringContaining('maxQueryMs')),
    );
    expect([compare.mock.calls.length, cheap.all]).toEqual([0, [5]]);
  });

  it('is refused while the connection’s other queries cost too much together', async () => {
    const { net, join } = tracker({ count: 20_000, limits: { maxQueryMs: 1 } });
    const [{ issues }, other] = [join(), join()];
    const views = range(60).map((offset) => values(issues.window({ ...byRank, offset })));
    const others = values(other.issues.window(byRank));
    await net.pass(500);
    expect([views[0].error, others.error, views.at(-1).error.message]).toEqual([
      undefined,
      undefined,
      expect.stringContaining('together'),
    ]);
    for (const { subscription } of views) subscription.unsubscribe();
    const later = values(issues.window(byRank));
    await net.pass(500);
    expect([later.error, later.all.length]).toEqual([undefined, 1]);
  });
});

describe('a remote window', () => {
  it('keeps the rows that a new query keeps', async () => {
    const { net, join } = tracker();
    // The second client makes the first one leave a shared view, which is not steered.
    for (const isShared of [false, true]) {
      const query = new BehaviorSubject(byRank);
      const rows = record(join().issues.window(query));
      if (isShared) record(join().issues.window(byRank));
      await net.settle();
      query.next({ ...byRank, offset: 1 });
      await net.pass(100);
      expect(rows.changeSets.at(-1).changes.map(({ reason, item }) => [reason, item.id])).toEqual([
        ['remove', 0],
        ['add', 6],
      ]);
    }
  });

  it('gives a row that has changed during a cut as a replace', async () => {
    const { net, join, issues } = tracker();
    const client = join();
    const rows = record(client.issues.window(byRank));
    await net.settle();
    client.wire.cut();
    issues.update(2, (issue) => void (issue.title = 'Renamed'));
    await net.pass(1000);
    expect(rows.changeSets.at(-1).changes).toMatchObject([{ reason: 'replace', item: { title: 'Renamed' } }]);
  });

  it('with an anchor stays with its row, and is not shared with one that opens later', async () => {
    const { net, join, setRank } = tracker();
    const query = { ...byRank, offset: 2, anchor: 2 };
    const early = record(join().issues.window(query));
    await net.settle();
    setRank(18, -1);
    const late = record(join().issues.window(query));
    await net.settle();
    expect([ids(early), early.changeSets.at(-1).shift, ids(late)]).toEqual([[4, 6, 8], 1, [2, 4, 6]]);
  });

  it('never shows a mutation that the index was not told of', async () => {
    const { net, join, issues } = tracker();
    record(join().issues.window(byRank));
    await net.settle();
    issues.get(0).title = 'secret';
    const late = record(join().issues.window(byRank));
    await net.settle();
    expect(late.items[0].title).toBe('Issue 0');
  });
});

describe('an audience', () => {
  it('shares one view for equal queries within equal conditions, until the last has left', async () => {
    const compare = vi.fn((a, b) => a - b);
    const { net, join, setRank } = tracker({ fields: { rank: { of: (issue) => issue.rank, compare } } });
    const costOfEdit = async () => {
      compare.mockClear();
      setRank(0, -5 - Math.random());
      await net.settle();
      return compare.mock.calls.length;
    };
    const seen = [record(join().issues.window(byRank))];
    await net.settle();
    const alone = await costOfEdit();
    seen.push(...range(20).map(() => record(join().issues.window({ size: 3, orderBy: byRank.orderBy }))));
    const others = record(join('api').issues.window(byRank));
    await net.settle();
    expect([alone > 0, await costOfEdit(), ids(others)]).toEqual([true, alone, [1, 3, 5]]);
    expect(new Set(seen.map(({ items }) => items[0].rank)).size).toBe(1);
    for (const view of seen) view.unsubscribe();
    await net.pass(100);
    expect(await costOfEdit()).toBe(0);
  });

  it('gets one transaction as one, across shared views and its own', async () => {
    const { net, join, issues } = tracker();
    const { remote, issues: mine, wire } = join();
    const counts = values(
      combineLatest([remote.view('count'), mine.count(), mine.count({ rank: { gte: 0 } })]),
    );
    await net.settle();
    const before = updatesOf(wire).length;
    transaction(() => issues.removeMany([0, 2]));
    await net.settle();
    expect([updatesOf(wire).length - before, counts.all.at(-1)]).toEqual([1, [18, 8, 8]]);
  });

  it('has a stalled reader get one netted update, and delays no other', async () => {
    const { net, join, setRank } = tracker();
    const [slow, quick] = [join(), join()];
    const [slowRows, quickRows] = [slow, quick].map(({ issues }) => record(issues.window(byRank)));
    await net.settle();
    slow.wire.client.isStalled = true;
    for (let n = 1; n <= 300; n++) {
      setRank(2 * (n % 10), -n);
      await net.settle();
    }
    expect([quickRows.changeSets.length, slowRows.changeSets.length]).toEqual([301, 65]);
    slow.wire.client.isStalled = false;
    await net.settle();
    expect([slowRows.changeSets.length, slowRows.items]).toEqual([66, quickRows.items]);
  });

  it('on a busy server gets fewer updates, a call’s answer with its news, and a lone edit at once again', async () => {
    const { net, join, setRank } = tracker({ options: { actions: { lift: (id) => setRank(id, -1e6) } } });
    const clients = range(10).map(() => join());
    const rows = clients.map(({ issues }) => record(issues.window(byRank)));
    await net.settle();
    // Each send takes a millisecond of the virtual clock.
    for (const { wire } of clients) {
      const send = wire.server.send.bind(wire.server);
      wire.server.send = (text) => (vi.advanceTimersByTime(1), send(text));
    }
    for (let n = 1; n <= 200; n++) {
      setRank(2 * (n % 10), -n);
      await net.pass(1, 1);
    }
    expect(rows[0].changeSets.length).toBeLessThan(30);
    const lifted = clients[0].remote.call('lift', 8).then(() => ids(rows[0])[0]);
    await net.settle();
    expect(await lifted).toBe(8);
    await net.pass(1000);
    expect(rows.map(ids)).toEqual(Array(10).fill([8, 0, 18]));
    const sent = updatesOf(clients[9].wire).length;
    setRank(4, -1e7);
    expect(updatesOf(clients[9].wire).length).toBe(sent + 1);
  });
});

it('leaves a released client the server’s other views', async () => {
  const { net, join } = tracker({ peers: { connectTo: released.connectViews } });
  const { remote } = join();
  const [count, index] = [values(remote.view('count')), values(remote.view('issues'))];
  await net.settle();
  expect([count.all, index.error.message]).toEqual([[20], expect.stringContaining('remote.index')]);
});

it('refuses what is no index, and an unknown option', () => {
  const { index } = tracker();
  expect(() => serveIndex({})).toThrow(/serveIndex: expected an index/);
  expect(() => serveIndex(index, { maxRows: 5 })).toThrow(/no option maxRows/);
  expect(() => serveIndex(index, { maxSize: 0 })).toThrow(/maxSize must be a number above 0/);
  expect(() => serveViews({ index })).toThrow(/use serveIndex/);
});
