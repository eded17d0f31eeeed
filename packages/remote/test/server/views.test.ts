import { readFileSync } from 'node:fs';
import {
  SourceCache,
  SourceList,
  ascending,
  combineValues,
  count,
  filter,
  fromSnapshots,
  groupedRows,
  sum,
  toCollection,
  top,
  transaction,
  transform,
} from 'deltaset';
import { connectViews, serveViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { BehaviorSubject, EMPTY, Subject, map, of, switchMap, take, throwError } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { ids, shop } from '../support/shop.js';
import { simulate, updatesOf, values } from '../support/wire.js';

describe('a remote view', () => {
  it('starts when its first state arrives, and is steered without opening again', async () => {
    const { views, state } = shop();
    const net = simulate(views);
    const { remote, statuses } = net.connect();
    const args = new BehaviorSubject({ offset: 0 });
    const rows = record(remote.view('window', args));
    expect(rows.changeSets).toEqual([]);
    await net.settle();
    expect([ids(rows), statuses]).toEqual([
      [0, 1, 2],
      ['connecting', 'live'],
    ]);
    args.next({ offset: 1 });
    await net.settle();
    expect(ids(rows)).toEqual([1, 2, 3]);
    expect(rows.changeSets.at(-1).window).toMatchObject({ offset: 1, total: 10 });
    expect([state.opened, rows.error]).toEqual([1, undefined]);
  });

  it('waits for its first arguments, and sends only the latest of a burst', async () => {
    const seen = [];
    const net = simulate({ echo: (args) => args.pipe(map((n) => (seen.push(n), n))) });
    const args = new Subject();
    const echoes = values(net.connect().remote.view('echo', args));
    await net.settle();
    expect(seen).toEqual([]);
    for (let n = 1; n <= 5000; n++) args.next(n);
    await net.settle();
    expect([seen, echoes.all]).toEqual([[5000], [5000]]);
  });

  it('keeps within the rate of the server, however fast it is steered', async () => {
    const net = simulate({ echo: (args) => args });
    const args = new BehaviorSubject(0);
    const echoes = values(net.connect().remote.view('echo', args));
    for (let n = 1; n <= 1500; n++) {
      args.next(n);
      await net.settle();
    }
    await net.pass(100);
    expect([echoes.all.at(-1), net.closes]).toEqual([1500, []]);
  });

  it('gets one message and one transaction for a transaction, across views', async () => {
    const { goods, views } = shop();
    const net = simulate(views);
    const client = net.connect();
    const { remote } = client;
    const own = remote.view('all').pipe(sum((good) => good.price));
    const states = values(combineValues({ n: remote.view('count'), total: remote.view('total'), own }));
    await net.settle();
    transaction(() => {
      goods.addOrUpdate({ id: 20, name: 'new', price: 100 });
      goods.addOrUpdate({ id: 21, name: 'new', price: 1000 });
    });
    await net.settle();
    expect(states.all).toEqual([
      { n: 10, total: 45, own: 45 },
      { n: 12, total: 1145, own: 1145 },
    ]);
    expect(updatesOf(client.wire)).toHaveLength(2);
  });

  it('is sent nothing for an edit that it does not show', async () => {
    const { goods, views } = shop(1000);
    const net = simulate(views);
    const client = net.connect();
    record(client.remote.view('window', {}));
    await net.settle();
    for (let id = 100; id < 1000; id++) goods.addOrUpdate({ id, name: 'other', price: id + 1 });
    await net.settle();
    expect(updatesOf(client.wire)).toHaveLength(1);
  });

  it('gives an item that was mutated and refreshed its new values', async () => {
    const { goods, views } = shop();
    const net = simulate(views);
    const { remote } = net.connect();
    const [all, window] = [record(remote.view('all')), record(remote.view('window', {}))];
    await net.settle();
    goods.get(1).name = 'renamed';
    goods.refresh(1);
    await net.settle();
    expect([all.state.get(1).name, window.items[1].name]).toEqual(['renamed', 'renamed']);
  });

  it('carries what JSON cannot, both ways', async () => {
    const net = simulate({ echo: (args) => args, bytes: () => of(Buffer.from('hi')) });
    const { remote } = net.connect();
    const value = {
      date: new Date(5),
      big: 2n ** 70n,
      map: new Map([[1, new Set([NaN])]]),
      none: undefined,
      odd: [-0, Infinity, '</script>'],
    };
    const [echo, bytes] = [values(remote.view('echo', value)), values(remote.view('bytes'))];
    await net.settle();
    expect(echo.all).toStrictEqual([value]);
    expect([...new Uint8Array(bytes.all[0].buffer)]).toEqual([104, 105]);
  });

  it('carries the headers of grouped rows, and whether they are open', async () => {
    const numbers = new SourceList([1, 2, 3]);
    const options = { by: [(n) => n % 2], isOpen: ({ key }) => key === 0 };
    const net = simulate({ rows: () => numbers.connect().pipe(groupedRows(options)) });
    const rows = record(net.connect().remote.view('rows'));
    await net.settle();
    expect(rows.items.map((row) => row.isOpen ?? row.item)).toEqual([true, 2, false]);
  });

  it('completes with its pipeline, unless new arguments can open it again', async () => {
    const net = simulate({ once: (args) => args.pipe(take(1)), rows: () => fromSnapshots(of([1, 2])) });
    const { remote } = net.connect();
    const args = new BehaviorSubject('a');
    const [steered, rows] = [values(remote.view('once', args)), record(remote.view('rows'))];
    await net.settle();
    expect([steered.completed, rows.completed, rows.items]).toEqual([false, true, [1, 2]]);
    args.next('b');
    args.complete();
    await net.settle();
    expect([steered.all, steered.completed]).toEqual([['a', 'b'], true]);
  });

  it('ends its pipeline when it is left, and when the connection is', async () => {
    const { views, state } = shop();
    const net = simulate(views);
    const { remote, statuses } = net.connect();
    const [first, second] = [record(remote.view('window', {})), record(remote.view('window', {}))];
    await net.settle();
    expect(state.running).toBe(2);
    first.unsubscribe();
    await net.settle();
    expect(state.running).toBe(1);
    remote.dispose();
    await net.settle();
    expect([state.running, net.server.connections, second.completed]).toEqual([0, 0, true]);
    expect(statuses.at(-1)).toBe('closed');
    expect(values(remote.view('count')).error.message).toMatch(/disposed/);
  });

  it("sees its own user's context and no other", async () => {
    const notes = new SourceCache((note) => note.id);
    const net = simulate({
      mine: (args, { user }) => notes.connect().pipe(filter((note) => note.owner === user)),
      me: (args, context) => of(context.user),
    });
    const users = ['ann', 'bob', 'cy'];
    const clients = users.map((user) => net.connect({ user }));
    const seen = clients.map(({ remote }) => record(remote.view('mine', { user: 'ann', context: 'ann' })));
    const names = clients.map(({ remote }) => values(remote.view('me')));
    for (let id = 0; id < 9; id++) {
      notes.addOrUpdate({ id, owner: users[id % 3] });
      if (id === 4) clients[1].wire.cut();
      await net.pass(200);
    }
    expect(seen.map(ids)).toEqual([
      [0, 3, 6],
      [1, 4, 7],
      [2, 5, 8],
    ]);
    expect(names.map(({ all }) => all)).toEqual([['ann'], ['bob'], ['cy']]);
    expect(clients[2].wire.server.sent.join()).not.toMatch(/ann|bob/);
  });
});

describe('an error', () => {
  const numbers = new SourceList([1]);
  const failing = {
    throws: () => {
      throw new Error('secret');
    },
    errors: () => throwError(() => new Error('secret')),
    instance: () => numbers.connect().pipe(transform(() => new (class Secret {})())),
    noStream: () => numbers,
    objectKeys: () => new SourceCache((item) => item, [{}]).connect(),
    restarts: () => of(1, 2).pipe(switchMap(() => numbers.connect())),
  };

  it.each(Object.keys(failing))('reaches its view alone, without its text: %s', async (name) => {
    const net = simulate({ ...failing, fine: () => numbers.connect().pipe(count()) });
    const client = net.connect();
    const [bad, fine] = [values(client.remote.view(name)), values(client.remote.view('fine'))];
    await net.settle();
    expect(bad.error.message).toBe(`remote.view('${name}'): it has failed on the server`);
    expect([fine.all, fine.error, net.errors.length]).toEqual([[1], undefined, 1]);
    expect(client.wire.server.sent.join()).not.toMatch(/secret/i);
  });

  it('has the text that the application gives', async () => {
    const exposeError = (error, { view, context }) => `${error.message} of ${view} for ${context}`;
    const net = simulate(failing, { exposeError });
    const bad = values(net.connect('ann').remote.view('errors'));
    await net.settle();
    expect(bad.error.message).toMatch(/secret of errors for ann$/);
  });

  it.each(['missing', 'constructor', '__proto__', 'toString'])(
    'says that there is no view %s',
    async (name) => {
      const net = simulate({ one: () => of(1) });
      const bad = values(net.connect().remote.view(name));
      await net.settle();
      expect(bad.error.message).toMatch(/no such view/);
    },
  );

  it('comes at once for arguments that cannot be sent, or never come', () => {
    const { remote } = simulate({ echo: (args) => args }).connect();
    expect(values(remote.view('echo', { test() {} })).error.message).toMatch(/plain data.* at \.test/);
    expect(values(remote.view('echo', EMPTY)).error.message).toMatch(/without a value/);
  });

  it('names a wrong call', async () => {
    const net = simulate({});
    expect(() => serveViews({ rows: numbers })).toThrow(/rows must be a function/);
    expect(() => serveViews({}, { maxView: 3 })).toThrow(/no option maxView/);
    expect(() => serveViews({}, { maxViews: NaN })).toThrow(/maxViews must be a number above 0/);
    expect(() => net.server.accept('ws://here')).toThrow(/expected a MessagePort/);
    expect(() => connectViews(new MessageChannel().port1)).toThrow(/expected a function/);
    const bad = values(connectViews(() => 'ws://here').view('rows'));
    await net.settle();
    expect(bad.error.message).toMatch(/expected a MessagePort/);
  });
});

describe('a schema', () => {
  const size = z.object({ size: z.number().max(3).default(2) });

  it.each([
    ['at once', size],
    ['later', size.refine(async () => true)],
  ])('that answers %s fills in arguments, and ends the view at bad ones', async (_, args) => {
    const numbers = new SourceList([5, 4, 3, 2, 1]);
    const sizes = (stream) => stream.pipe(map(({ size }) => size));
    const open = (stream) => numbers.connect().pipe(top(sizes(stream), ascending(Number)), toCollection());
    const net = simulate({ least: { args, open } });
    const given = new BehaviorSubject({});
    const least = values(net.connect().remote.view('least', given));
    for (const next of [{ size: 3 }, { size: 4 }, { size: 1 }]) {
      await net.settle();
      given.next(next);
    }
    expect(least.all).toEqual([
      [1, 2],
      [1, 2, 3],
    ]);
    expect([least.error.message, net.errors]).toEqual([
      "remote.view('least'): its arguments are not valid",
      [],
    ]);
  });
});

it('speaks as the manual shows', () => {
  const manual = readFileSync(`${import.meta.dirname}/../../../../docs/protocol.md`, 'utf8');
  const lines = (arrow) => [...manual.matchAll(new RegExp(`^${arrow} (.*)$`, 'gm'))].map(([, text]) => text);
  const net = simulate({ names: () => new SourceList(['Ada', 'Bo']).connect() });
  const wire = net.plug();
  for (const text of lines('→')) wire.server.hear(text);
  expect([wire.server.sent, net.closes]).toEqual([['{"deltaset":"ping"}', ...lines('←')], []]);
});
