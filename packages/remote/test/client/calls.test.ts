import { SourceCache, count, createWrites, toCollection, withWrites } from 'deltaset';
import { CallError, serveViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { describe, expect, it, vi } from 'vitest';
import { z } from 'zod';
import * as released from '../released/1f01923.mjs';
import { simulate, values } from '../support/wire.js';

/** What has become of a promise. */
function fate(promise, onSettled = () => undefined) {
  const seen = { state: 'pending', value: undefined, then: undefined };
  promise.then(
    (value) => Object.assign(seen, { state: 'resolved', value, then: onSettled() }),
    (error) =>
      Object.assign(seen, { state: error instanceof CallError && error.outcome, value: error.message }),
  );
  return seen;
}

function office(options = {}, sides = {}) {
  const rows = new SourceCache((row) => row.id);
  const runs = [];
  const put = (row, context, { id }) => (runs.push({ row, context, id }), rows.addOrUpdate(row), rows.count);
  const views = { rows: () => rows.connect(), count: () => rows.connect().pipe(count()) };
  const actions = { put, again: { run: put, idempotent: true }, ...options.actions };
  return { rows, runs, ...simulate(views, sides.serve ? {} : { ...options, actions }, sides) };
}

describe('a call', () => {
  it('gives the result, with the context, to a client that has no view open', async () => {
    const { connect, settle, runs } = office();
    const result = fate(connect('ann').remote.call('put', { id: 1, at: new Date(5) }));
    await settle();
    expect([result.state, result.value]).toEqual(['resolved', 1]);
    expect(runs).toEqual([{ row: { id: 1, at: new Date(5) }, context: 'ann', id: expect.any(String) }]);
  });

  it('resolves only when all views show what it changed, however slow the link', async () => {
    const { connect, settle, rows } = office();
    const client = connect();
    const [seen, counts] = [record(client.remote.view('rows')), values(client.remote.view('count'))];
    await settle();
    client.wire.server.isStalled = true;
    for (let id = 0; id < 300; id++) rows.addOrUpdate({ id, text: 'x'.repeat(2000) });
    const result = fate(client.remote.call('put', { id: -1 }), () => [seen.state.has(-1), counts.all.at(-1)]);
    await settle();
    expect([rows.has(-1), result.state]).toEqual([true, 'pending']);
    client.wire.server.isStalled = false;
    await settle();
    expect(result.then).toEqual([true, 301]);
  });

  it.each([
    ['toString', 1, 'failed', /no such action/],
    ['checked', 'x', 'failed', /its arguments are not valid$/],
    ['checked', 1, 'failed', /it has failed on the server$/],
    ['odd', 1, 'unknown', /its result cannot be sent/],
    ['put', () => {}, 'not sent', /found: a function/],
    ['put', 'x'.repeat(3000), 'not sent', /maxMessageLength/],
  ])('of %s fails alone, and hides what the server knows (%#)', async (name, args, outcome, message) => {
    const actions = {
      checked: { args: z.number(), run: () => Promise.reject(new Error('secret')) },
      odd: () => () => {},
    };
    const { connect, settle } = office({ actions, maxMessageLength: 2000 });
    const client = connect();
    const [bad, good] = [fate(client.remote.call(name, args)), fate(client.remote.call('put', { id: 1 }))];
    await settle();
    expect([bad.state, bad.value, good.state, client.attempts]).toEqual([
      outcome,
      expect.stringMatching(message),
      'resolved',
      1,
    ]);
  });

  it('tells onError and exposeError which action has failed', async () => {
    const onError = vi.fn();
    const { connect, settle } = office({
      actions: { no: () => expect.fail('locked') },
      onError,
      exposeError: (error) => error.message,
    });
    const result = fate(connect('ann').remote.call('no'));
    await settle();
    expect([result.value, onError.mock.calls[0][1]]).toEqual([
      "remote.call('no'): locked",
      { view: 'no', action: 'no', context: 'ann' },
    ]);
  });

  it('waits for its turn past maxCalls, in order', async () => {
    let [running, most] = [0, 0];
    const order = [];
    const slow = async (n) => {
      order.push(n);
      most = Math.max(most, ++running);
      await new Promise((resolve) => setTimeout(resolve, 300));
      running--;
    };
    const { connect, pass, server } = office({ actions: { slow }, maxCalls: 20 });
    const client = connect();
    const results = Array.from({ length: 1000 }, (_, n) => fate(client.remote.call('slow', n)));
    await pass(200);
    expect(server.stats().calls).toBe(20);
    await pass(25_000);
    expect([most, client.attempts, results.every(({ state }) => state === 'resolved')]).toEqual([
      20,
      1,
      true,
    ]);
    expect(order).toEqual(results.map((_, n) => n));
  });

  it('does not run for a user who was signed out while its schema was checking', async () => {
    const run = vi.fn();
    const args = z.number().refine(() => new Promise((resolve) => setTimeout(resolve, 500, true)));
    const { connect, pass } = office({ actions: { late: { args, run } } });
    const client = connect();
    const result = fate(client.remote.call('late', 1));
    await pass(100);
    client.wire.connection.signOut();
    await pass(1000);
    expect([run.mock.calls, result.state]).toEqual([[], 'unknown']);
    await expect(client.remote.call('late', 1)).rejects.toMatchObject({ outcome: 'not sent' });
  });
});

describe('a cut after the server has run a call', () => {
  async function cutAfter(name) {
    const world = office();
    const client = world.connect();
    const seen = record(client.remote.view('rows'));
    await world.settle();
    client.wire.server.isStalled = true;
    const result = fate(client.remote.call(name, { id: 1 }), () => seen.items);
    await world.settle();
    client.wire.cut();
    return { ...world, client, result };
  }

  it('leaves its outcome unknown, and it is not sent again', async () => {
    const { pass, result, runs } = await cutAfter('put');
    await pass(1000);
    expect([result.state, result.value, runs.length]).toEqual([
      'unknown',
      expect.stringMatching(/outcome is unknown/),
      1,
    ]);
  });

  it('has an idempotent one sent again with its id, and resolve when the views are back', async () => {
    const { pass, result, runs } = await cutAfter('again');
    await pass(1000);
    expect([result.then, runs.length, runs[1].id]).toEqual([[{ id: 1 }], 2, runs[0].id]);
  });

  it('leaves that unknown too if the server does not come back in time', async () => {
    const { pass, result, client } = await cutAfter('again');
    client.isOffline = true;
    await pass(11_000);
    expect(result.state).toBe('unknown');
  });
});

it('has a call wait for a connection for callWaitMs, and then never sends it', async () => {
  const { connect, pass, runs } = office();
  const client = connect(undefined, { callWaitMs: 3000, maxDelayMs: 200 });
  await pass(100);
  client.isOffline = true;
  client.wire.cut();
  const early = fate(client.remote.call('put', { id: 1 }));
  await pass(2000);
  const late = fate(client.remote.call('put', { id: 2 }));
  await pass(1500);
  client.isOffline = false;
  await pass(5000);
  expect([early.state, late.state, runs.map(({ row }) => row.id)]).toEqual(['not sent', 'resolved', [2]]);
});

it('is told that a released server has no actions, and keeps its views', async () => {
  const { connect, settle } = office({}, { serve: released.serveViews });
  const client = connect();
  const [result, counts] = [fate(client.remote.call('put', {})), values(client.remote.view('count'))];
  await settle();
  expect([result.state, result.value, counts.all, client.attempts]).toEqual([
    'not sent',
    expect.stringMatching(/later deltaset/),
    [0],
    1,
  ]);
});

it.each([
  [[], [{ id: 'a', name: 'put', args: -1 }], /a known type/],
  [['calls'], {}, /expected calls/],
  [['calls'], [{ id: 1, name: 'put', args: -1 }], /the id of a call/],
  [['calls'], ['a', 'a'].map((id) => ({ id, name: 'put', args: [{ id: 1 }, 1] })), /a new id/],
  [['calls'], ['a', 'b', 'c'].map((id) => ({ id, name: 'put', args: [{ id: 1 }, 1] })), /maxCalls, 2/],
])('runs nothing of a message of calls that breaks the rules (%#)', async (features, calls, reason) => {
  const { plug, settle, closes, runs } = office({ maxCalls: 2 });
  const { client } = plug();
  client.send(JSON.stringify({ deltaset: 'hello', version: 1, session: 's', features }));
  client.send(JSON.stringify({ deltaset: 'call', calls }));
  await settle();
  expect([closes, runs]).toEqual([[expect.stringMatching(reason)], []]);
});

it.each([{ run: 1 }, { run() {}, args: {} }, { run() {}, schema: z.number() }, null])(
  'refuses the action %o',
  (save) => {
    expect(() => serveViews({}, { actions: { save } })).toThrow(/the action save must be a function/);
  },
);

it('saves a write without a flicker, with a field named __proto__ as data', async () => {
  const save = ([{ key, fields }]) => rows.addOrUpdate({ ...rows.get(key), ...fields });
  const { connect, settle, rows } = office({ actions: { save } });
  rows.addOrUpdate({ id: 1, n: 0 });
  const { remote } = connect();
  const writes = createWrites({ keyOf: (row) => row.id, save: (changes) => remote.call('save', changes) });
  const states = values(remote.view('rows').pipe(withWrites(writes), toCollection()));
  await settle();
  const text = '{"id":1,"n":1,"__proto__":{"isAdmin":true}}';
  void writes.update(states.all[0][0], () => JSON.parse(text));
  await settle();
  expect(new Set(states.all.slice(1).map(([row]) => JSON.stringify(row)))).toEqual(new Set([text]));
  expect([writes.pending.count, rows.get(1).isAdmin]).toEqual([0, undefined]);
});
