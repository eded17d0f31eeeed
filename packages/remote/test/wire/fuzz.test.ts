import { record } from 'deltaset/testing';
import { connectViews } from 'deltaset/remote';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { afterEach, expect, it, vi } from 'vitest';
import { pick, seeded } from '../../../core/test/support/seeded.js';
import { shop } from '../support/shop.js';
import { makeWire, simulate, values } from '../support/wire.js';

const WORDS =
  '__proto__ constructor prototype null Map Set Date BigInt RegExp Object ArrayBuffer Uint8Array Header Bytes add remove replace move list cache value hello welcome request update ack bye length';
const part = fc.oneof(
  fc.constantFrom(...WORDS.split(' '), -1, -2, -7, 0, 1, 2, 3, 0.5, 2 ** 32 - 1, 1e308, null, true),
  fc.constantFrom([], {}, [0], [-7, 2 ** 32 - 1], ['null', '__proto__', 0], JSON.parse('{"__proto__":1}')),
  fc.jsonValue({ maxDepth: 2 }),
);
const damage = fc.array(fc.record({ message: pick, place: pick, how: pick, part }), {
  minLength: 1,
  maxLength: 3,
});

function placesIn(value) {
  if (Object(value) !== value) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** A real conversation, with some values swapped or dropped, and some messages cut short or repeated. */
function damaged(conversation, damages) {
  const messages = [...conversation];
  for (const { message, place, how, part } of damages) {
    const at = message % messages.length;
    const original = conversation[at % conversation.length];
    const parsed = JSON.parse(original);
    const places = placesIn(parsed);
    const [holder, key] = places[place % places.length];
    if (how % 10 === 0) messages[at] = original.slice(0, place % original.length);
    else if (how % 10 === 1) messages.splice(place % messages.length, 0, original);
    else if (how % 10 === 2) messages[at] = part;
    else {
      holder[key] = how % 10 === 3 ? undefined : part;
      messages[at] = JSON.stringify(parsed);
    }
  }
  return messages;
}

const openViews = (remote, args) => ({
  rows: [record(remote.view('window', args)), record(remote.view('all'))],
  count: values(remote.view('count')),
});

async function converse() {
  const { goods, views } = shop(4);
  const net = simulate(views);
  const client = net.connect();
  const args = new BehaviorSubject({ search: 'good', extra: new Map([[1n, new Set([new Date(0)])]]) });
  openViews(client.remote, args);
  for (const step of [
    () => goods.addOrUpdate({ id: 2, name: 'good', price: -1 }),
    () => args.next({ offset: 1 }),
    () => goods.remove(1),
    () => {},
  ]) {
    await net.settle();
    step();
  }
  const conversation = { up: [...client.wire.client.sent], down: [...client.wire.server.sent] };
  net.stop();
  return conversation;
}

const prototypes = () =>
  [Object, Array, Map, Set, Function].map(({ prototype }) => Reflect.ownKeys(prototype).length);
const pristine = prototypes();
afterEach(() => expect(prototypes()).toEqual(pristine));

it('a server survives damaged messages, and its other clients go on', async () => {
  const { up } = await converse();
  const { goods, views, state } = shop(4);
  const net = simulate(
    { ...views },
    { onError: (error, { view }) => view === '(any)' && crashes.push(error) },
  );
  const crashes = [];
  const total = values(net.connect().remote.view('total'));
  await net.settle();
  let price = 0;
  const property = fc.property(damage, (damages) => {
    const wire = net.plug();
    for (const message of damaged(up, damages)) wire.server.hear(message);
    goods.addOrUpdate({ id: 0, name: 'good', price: ++price });
    wire.cut();
    expect([crashes, state.running, net.server.connections]).toEqual([[], 0, 1]);
  });
  fc.assert(property, seeded(3000));
  await net.settle();
  expect([total.all.at(-1), total.error]).toEqual([price + 6, undefined]);
  expect(new Set(net.closes).size).toBeGreaterThan(10);
});

it('a client survives damaged messages, and its streams keep the laws', async () => {
  const { down } = await converse();
  vi.useFakeTimers();
  const reasons = new Set();
  const property = fc.asyncProperty(damage, async (damages) => {
    const wire = makeWire();
    const remote = connectViews(() => wire.client, { onDisconnect: (reason) => reasons.add(reason) });
    const { rows } = openViews(remote, {});
    await vi.advanceTimersByTimeAsync(0);
    const { session } = JSON.parse(wire.client.sent[0]);
    const welcomed = down.map((text) => text.replace(/"session":"\w+"/, `"session":"${session}"`));
    for (const message of damaged(welcomed, damages)) wire.client.hear(message);
    // A server may say that a view is one of plain values.
    const breaches = rows.filter(({ error }) => error && !/^remote|1 .* no changeset$/.test(error.message));
    remote.dispose();
    expect([breaches, vi.getTimerCount()]).toEqual([[], 0]);
  });
  await fc.assert(property, seeded(2000));
  expect(reasons.size).toBeGreaterThan(10);
  expect([...reasons].filter((reason) => !reason.startsWith('a malformed message'))).toEqual([]);
});
