// The released client and server, with the present ones. random-faults.test.ts pairs them too.
import { record } from 'deltaset/testing';
import { map, of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import * as released from './released/1f01923.mjs';
import { shop } from './support/shop.js';
import { simulate, values } from './support/wire.js';

const PAIRS = { client: { connectTo: released.connectViews }, server: { serve: released.serveViews } };
const odd = () => JSON.parse('{"__proto__":1}');

describe.each(Object.keys(PAIRS))('with a released %s', (side) => {
  it('a large state, and all that it could send, arrive and last', async () => {
    const { goods, views } = shop(20_000);
    const value = [
      new Date(5),
      2n,
      new Map([[1, new Set([NaN])]]),
      new Float32Array([1]),
      undefined,
      -0,
      /a/,
    ];
    const net = simulate({ ...views, value: () => of(value) }, {}, PAIRS[side]);
    const client = net.connect();
    const [rows, seen] = [record(client.remote.view('all')), values(client.remote.view('value'))];
    await net.pass(60_000, 1000);
    expect([rows.items, seen.all, client.attempts]).toEqual([[...goods.items], [value], 1]);
  });

  it('what one side cannot carry fails its view alone', async () => {
    const net = simulate({ ...shop().views, odd: () => of(odd()) }, {}, PAIRS[side]);
    const { remote, statuses } = net.connect();
    const calls = [
      ['odd'],
      ['count', odd()],
      ['count', new Uint8Array(1)],
      ['count', /a/],
      ['window', { offset: 1e300 }],
    ];
    const [count, ...bad] = [['count'], ...calls].map((call) => values(remote.view(...call)));
    await net.pass(1000);
    expect(bad.map(({ error }) => error instanceof Error)).toEqual(calls.map(() => true));
    expect([count.all, count.error, statuses]).toEqual([[10], undefined, ['connecting', 'live']]);
  });
});

it('a released client can be signed out', async () => {
  const net = simulate(shop().views, {}, PAIRS.client);
  const client = net.connect();
  await net.settle();
  client.wire.connection.signOut('expired');
  await net.pass(1000);
  expect([client.statuses.at(-1), client.reasons]).toEqual(['closed', ['expired']]);
});

it('a released server gets long arguments back in several requests', async () => {
  const net = simulate({ length: (args) => args.pipe(map(({ length }) => length)) }, {}, PAIRS.server);
  const client = net.connect();
  const lengths = [...'abcdefghijkl'].map((letter) =>
    values(client.remote.view('length', letter.repeat(1e5))),
  );
  await net.pass(1000);
  expect([lengths.at(-1).all, client.attempts]).toEqual([[1e5], 1]);
});
