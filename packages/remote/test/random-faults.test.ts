import {
  ascending,
  combineValues,
  filter,
  sort,
  sum,
  toCollection,
  toWindow,
  transaction,
  virtualize,
} from 'deltaset';
import { validateChanges } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject, map } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { RUNS, pick, seeded } from '../../core/test/support/seeded.js';
import { World, edit } from '../../core/test/support/world.js';
import * as released from './released/1f01923.mjs';
import { simulate } from './support/wire.js';

const byValue = ascending((item) => item.v * 1e6 + item.uid);
const isWanted = (n) => (item) => item.v !== n % 6;
const requestOf = (n) => ({ offset: n % 4, size: 1 + (n % 7) });
const inKeyOrder = (items) => [...items].sort((a, b) => a.id - b.id);

function viewsOf({ sources: [list, cache, , other] }) {
  return {
    list: () => list.source.connect(),
    cache: (args) => cache.source.connect().pipe(filter(args.pipe(map(isWanted)))),
    sorted: () => other.source.connect().pipe(sort(byValue)),
    window: (args) => other.source.connect().pipe(virtualize(args.pipe(map(requestOf)), byValue)),
    total: () => list.source.connect().pipe(sum((item) => item.v)),
  };
}

/** What the views must show of the plain models. */
function stateOf({ sources: [list, cache, , other] }, n) {
  const sorted = [...other.model.values()].sort(byValue);
  const { offset, size } = requestOf(n);
  return JSON.stringify({
    list: list.model,
    cache: inKeyOrder([...cache.model.values()].filter(isWanted(n))),
    sorted,
    window: { items: sorted.slice(offset, offset + size), total: sorted.length },
    total: list.model.reduce((total, item) => total + item.v, 0),
  });
}

function shownBy(remote, args) {
  const rows = (...call) => remote.view(...call).pipe(validateChanges());
  return combineValues({
    list: rows('list').pipe(toCollection()),
    cache: rows('cache', args).pipe(toCollection(), map(inKeyOrder)),
    sorted: rows('sorted', undefined, { keyOf: ({ id }) => id }).pipe(toCollection()),
    window: rows('window', args).pipe(
      toWindow(),
      map(({ items, total }) => ({ items, total })),
    ),
    total: remote.view('total'),
  }).pipe(map((state) => JSON.stringify(state)));
}

const step = fc.record({
  type: fc.noBias(
    fc.constantFrom(...'edit edit edit flood steer up up down down down wait stall cut drop'.split(' ')),
  ),
  edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
  n: pick,
});

it.each([
  ['a client', {}],
  ['a released client', { connectTo: released.connectViews }],
  ['the client of a released server', { serve: released.serveViews }],
])(
  '%s shows only states that the server had, and its last one at rest, through cuts, delays and stalls',
  async (_, sides) => {
    const counts = { shown: 0, attempts: 0 };
    const property = fc.asyncProperty(
      pick,
      fc.array(step, { maxLength: 60, size: 'max' }),
      async (seed, steps) => {
        const world = new World(seed);
        const had = new Set();
        let argsOnServer = 0;
        const note = () => had.add(stateOf(world, argsOnServer));
        const views = viewsOf(world);
        const spied = (args) => views.cache(args.pipe(map((n) => ((argsOnServer = n), note(), n))));
        const net = simulate({ ...views, cache: spied }, { heartbeatMs: 1000 }, sides);
        const client = net.connect();
        const args = new BehaviorSubject(0);
        const [shown, errors] = [[], []];
        shownBy(client.remote, args).subscribe({
          next: (state) => shown.push([state, had.has(state)]),
          error: (error) => errors.push(error),
        });
        const change = (edits) => (transaction(() => edits.forEach((each) => world.apply(each))), note());
        for (const { type, edits, n } of steps) {
          const { wire } = client;
          if (type === 'edit') change(edits);
          // Enough to fill the window of updates, so that the rest are netted.
          if (type === 'flood')
            for (let i = 0; i < 90; i++)
              change([{ ...edits[0], target: n + i, which: i * 7 + n, a: i * 13 }]);
          if (type === 'steer') args.next(n);
          if (type === 'up') wire.client.deliver(1 + (n % 3) * 40);
          if (type === 'down') wire.server.deliver(1 + (n % 3) * 40);
          if (type === 'stall') wire[n % 2 ? 'client' : 'server'].isStalled = n % 3 === 0;
          if (type === 'cut' && n % 2) wire.cut();
          if (type === 'drop' && n % 2) wire[n % 3 ? 'client' : 'server'].breakOff();
          if (type === 'wait') await net.pass(200 * (n % 5), 200);
          await vi.advanceTimersByTimeAsync(type === 'wait' ? n * 2 : 0);
        }
        client.wire.client.isStalled = client.wire.server.isStalled = false;
        await net.pass(16_000, 500);
        expect([errors, net.errors, shown.filter(([, wasHad]) => !wasHad)]).toEqual([[], [], []]);
        expect([shown.at(-1)[0], client.statuses.at(-1)]).toEqual([stateOf(world, args.value), 'live']);
        expect(net.server.connections).toBe(1);
        expect(
          [...net.closes, ...client.reasons].filter((reason) => /malformed|maxRate/.test(reason)),
        ).toEqual([]);
        counts.shown += shown.length;
        counts.attempts += client.attempts;
        net.stop();
      },
    );
    await fc.assert(property, seeded(60));
    expect(counts.shown).toBeGreaterThan(RUNS < 1 ? 100 : 1000);
    expect(counts.attempts).toBeGreaterThan(RUNS < 1 ? 10 : 100);
  },
);
