import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connectViews } from 'deltaset/remote';
import { firstValueFrom, of } from 'rxjs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { bundle } from '../support/bundle.js';
import { simulate, values } from '../support/wire.js';

const request = (views) => JSON.stringify({ deltaset: 'request', views });
const withArgs = (args) => [request([{ id: 1, name: 'length', args }])];
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const nested = (depth) => times(depth, (i) => i).reduce((inner) => [inner], 0);

describe('a server with a heap of 64 MB', () => {
  let child, url, remote;
  beforeAll(async () => {
    const script = await bundle(`import './capped-server.js';`, { platform: 'node' });
    child = spawn(process.execPath, ['--max-old-space-size=64', '-'], { stdio: ['pipe', 'pipe', 'inherit'] });
    child.stdin.end(script);
    url = `ws://127.0.0.1:${Number(await once(child.stdout, 'data'))}`;
    remote = connectViews(() => new WebSocket(url), { onDisconnect: (reason) => expect.fail(reason) });
  });
  afterAll(() => (remote.dispose(), child.kill()));

  it.each([
    ['a long message', withArgs(['x'.repeat(1_000_000)]), /maxMessageLength, 1000000/],
    ['deep arguments', withArgs([...times(33, (i) => [i + 1]), 0]), /maxDepth, 32/],
    ['very deep arguments', withArgs([...times(90_000, (i) => [i + 1]), 0]), /maxDepth|malformed/],
    ['very deep JSON', [request([]).replace('[]', '['.repeat(4e5) + ']'.repeat(4e5))], /malformed/],
    ['a cycle', withArgs([[0]]), /maxDepth/],
    ['a value that doubles 31 times', withArgs([...times(31, (i) => [i + 1, i + 1]), 0]), /unfold/],
    ['a long text, many times', withArgs([times(100_000, () => 1), 'x'.repeat(500_000)]), /unfold/],
    ['a sparse array of billions', withArgs([[-7, 2 ** 32 - 1]]), /unfold/],
    ['many sparse arrays', withArgs([times(3e4, (i) => i + 1), ...times(3e4, () => [-7, 3e7])]), /unfold/],
    ['a huge BigInt', withArgs([['BigInt', '9'.repeat(900_000)]]), /1000 digits/],
    ['a huge typed array', withArgs([['Uint8Array', 1], 2 ** 31]), /plain data/],
    ['many views', [request(times(1001, (id) => ({ id, name: 'count', args: -1 })))], /maxViews, 1000/],
    ['many requests', times(20_000, () => request([])), /maxRate, 1000/],
    ['many long requests', times(40, () => request([{ id: 1, args: ['x'.repeat(990_000)] }])), /maxRate/],
    ['another version', ['{"deltaset":"hello","version":2}'], /version 1/],
  ])('closes the sender of %s, and goes on', async (_, messages, reason) => {
    const socket = new WebSocket(url);
    await once(socket, 'open');
    socket.send('{"deltaset":"hello","version":1,"session":"s"}');
    for (const message of messages) socket.send(message);
    expect(String((await once(socket, 'close'))[1])).toMatch(reason);
    expect(await firstValueFrom(remote.view('count'))).toBe(10);
  });

  it('serves or refuses more rows than fit, and goes on', async () => {
    const outcomes = await Promise.allSettled(times(10, () => firstValueFrom(remote.view('many'))));
    const refusals = outcomes.filter(({ reason }) => reason).map(({ reason }) => reason.message);
    expect(refusals.length).toBeGreaterThan(0);
    for (const refusal of refusals) expect(refusal).toMatch(/no memory for 80000 more rows/);
    expect(await firstValueFrom(remote.view('count'))).toBe(10);
  });

  it('serves what is just within the limits', async () => {
    const lengthOf = (args) => firstValueFrom(remote.view('length', args));
    expect(await lengthOf('x'.repeat(999_000))).toBe(999_002);
    expect(await lengthOf(nested(32))).toBe(65);
    expect(await lengthOf(times(50_000, (i) => 1e5 + i))).toBe(350_001);
    const counts = await Promise.all(times(999, () => firstValueFrom(remote.view('count'))));
    expect(counts).toEqual(times(999, () => 10));
  });
});

describe('a client', () => {
  it('that breaks a limit is told which, and does not try again', async () => {
    const net = simulate({ one: () => of(1) });
    const client = net.connect();
    const view = values(client.remote.view('one', nested(33)));
    await net.pass(1000);
    expect(view.error.message).toMatch(/nested deeper than maxDepth, 32/);
    expect([client.attempts, client.statuses.at(-1)]).toEqual([1, 'closed']);
  });

  it('refuses a message past its own limit', async () => {
    const net = simulate({ long: () => of('x'.repeat(1000)) });
    const view = values(net.connect(undefined, { maxMessageLength: 1000 }).remote.view('long'));
    await net.settle();
    expect(view.error.message).toMatch(/maxMessageLength, 1000/);
  });
});
