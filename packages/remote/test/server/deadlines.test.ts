import { afterEach, expect, it, vi } from 'vitest';
import { simulate } from '../support/wire.js';

afterEach(() => vi.unstubAllGlobals());
const outcomeOf = (call) => call.then(() => 'done').catch(({ outcome }) => outcome);

it('calls that never settle end at their deadline, and later ones run', async () => {
  const signals = [];
  const actions = { hang: (_, __, { signal }) => new Promise(() => signals.push(signal)), echo: (x) => x };
  const net = simulate({}, { actions, maxCalls: 2, callTimeoutMs: 3000 });
  const { remote } = net.connect();
  const hung = [remote.call('hang'), remote.call('hang')].map((call) => call.catch((error) => error));
  const later = remote.call('echo', 7);
  await net.pass(2900);
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, false]);
  await net.pass(300);
  expect([await later, signals[0].aborted]).toEqual([7, true]);
  expect(await hung[0]).toMatchObject({
    outcome: 'unknown',
    message: expect.stringContaining('callTimeoutMs'),
  });
});

it.each([
  ['ends', 2000, ['first', 'second']],
  ['is past its deadline', Infinity, ['second']],
])('a call waits until one of its action that a cut left running %s', async (_, firstMs, expected) => {
  const saved = [];
  const save = async (text) => {
    if (text === 'first') await new Promise((resolve) => firstMs < Infinity && setTimeout(resolve, firstMs));
    saved.push(text);
  };
  const net = simulate({}, { actions: { save, echo: (x) => x }, callTimeoutMs: 5000 });
  const client = net.connect();
  const first = outcomeOf(client.remote.call('save', 'first'));
  await net.settle();
  client.wire.cut();
  const [second, other] = [client.remote.call('save', 'second'), client.remote.call('echo', 1)];
  await net.pass(1000);
  expect([await first, await other, saved]).toEqual(['unknown', 1, []]);
  await net.pass(5000);
  await second;
  expect(saved).toEqual(expected);
});

it('an idempotent call that was cut off and then throws has an unknown outcome', async () => {
  const run = vi
    .fn()
    .mockReturnValueOnce(new Promise(() => {}))
    .mockRejectedValue(new Error('no'));
  const net = simulate({}, { actions: { save: { run, idempotent: true } } });
  const client = net.connect();
  const outcome = outcomeOf(client.remote.call('save'));
  await net.settle();
  client.wire.cut();
  await net.pass(1000);
  expect(await outcome).toBe('unknown');
});

it('a call needs no global crypto', async () => {
  vi.stubGlobal('crypto', undefined);
  const net = simulate({}, { actions: { echo: (x) => x } });
  const answer = net.connect().remote.call('echo', 1);
  await net.settle();
  expect(await answer).toBe(1);
});
