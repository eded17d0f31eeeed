import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { asObservableCache, createWrites, withWrites } from 'deltaset';
import { connectViews, serveViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { underChanges } from '../../../core/test/support/plain-writes.js';
import { randomFrom, seeded } from '../../../core/test/support/seeded.js';
import { byId, database, until } from '../../../postgres/test/support/database.js';
import { actionsOn } from '../../src/recipes/save-to-postgres.js';

/** The manual's action behind a real socket. `log` has each title that was ever stored. */
async function tracker(around = (run) => run()) {
  const db = await database(`
    create table issues (id uuid primary key, team text, title text, status text);
    create table calls (user_id text, id text, at timestamptz default now(), primary key (user_id, id));
    create table log (title text);
    create function note() returns trigger language plpgsql as 'begin insert into log values (new.title); return new; end';
    create trigger note after insert or update on issues for each row execute function note();
    create publication LIVE for table issues`);
  const { feed } = await db.follow({ issues: byId });
  const { save } = actionsOn(db.pool, feed);
  const actions = { save: { ...save, run: (...args) => around(() => save.run(...args)) } };
  const server = serveViews({ issues: () => feed.tables.issues.connect() }, { actions, onError() {} });
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  sockets.on('connection', (socket, { url }) => server.accept(socket, { id: url, team: url.split('/')[1] }));
  await once(sockets, 'listening');
  onTestFinished(() => (server.dispose(), sockets.close()));
  const connect = (path) => {
    const remote = connectViews(() => new WebSocket(`ws://127.0.0.1:${sockets.address().port}/${path}`), {
      minDelayMs: 10,
      maxDelayMs: 50,
    });
    onTestFinished(remote.dispose);
    return remote;
  };
  return { db, sockets, connect };
}

it("writes only the named columns of the user's own rows, and takes text as text", async () => {
  const { db, connect } = await tracker();
  const [ann, bob, key, title] = [
    connect('red/ann'),
    connect('blue/bob'),
    randomUUID(),
    `'); drop table issues; --`,
  ];
  await ann.call('save', [{ type: 'add', key, item: { title, status: 'todo', team: 'blue' } }]);
  const update = (remote, fields) => remote.call('save', [{ type: 'update', key, fields }]);
  await expect(update(bob, { title: 'mine' })).rejects.toThrow(/failed on the server/);
  await expect(update(ann, { team: 'blue' })).rejects.toThrow(/not valid/);
  await update(ann, JSON.parse('{"__proto__": {"title": "sly"}}')).catch(() => {});
  expect(await db.sql('select * from issues')).toEqual([{ id: key, team: 'red', title, status: 'todo' }]);
});

it('applies a write once, though the connection is cut after its commit', async () => {
  let runs = 0;
  const { db, sockets, connect } = await tracker(async (run) => {
    await run();
    if (++runs === 1) for (const socket of sockets.clients) socket.terminate();
  });
  await connect('red/ann').call('save', [
    { type: 'add', key: randomUUID(), item: { title: 'a', status: 'todo' } },
  ]);
  expect([runs, await db.sql('select * from log')]).toEqual([2, [{ title: 'a' }]]);
});

it('shows each client its confirmed rows under its own writes, through refusals, delays and cuts', async () => {
  const { seed, numRuns } = seeded(600);
  const random = randomFrom(seed);
  const { db, sockets, connect } = await tracker(async (run) => {
    await sleep(random(20));
    await run();
    await sleep(random(20));
  });
  const outcomes = { saved: [], refused: [] };
  const clients = ['red/ann', 'red/al', 'red/amy', 'blue/bob'].map((path) => {
    const remote = connect(path);
    const confirmed = asObservableCache(remote.view('issues'));
    const writes = createWrites({
      keyOf: (row) => row.id,
      save: (changes) => remote.call('save', changes),
      onError() {},
    });
    return {
      confirmed,
      writes,
      shown: record(confirmed.connect().pipe(withWrites(writes))),
      pending: new Set(),
    };
  });
  const check = () => {
    for (const { confirmed, shown, pending } of clients) {
      const rows = confirmed.items.map((row) => [row.id, row]);
      expect([shown.error, shown.state]).toEqual([undefined, underChanges(rows, pending)]);
    }
  };

  for (let step = 0; step < numRuns; step++) {
    const { writes, shown, pending } = clients[random(4)];
    const [row, kind] = [shown.items[random(shown.items.length)], random(60)];
    const title = random(8) ? `title ${step}` : 'too long'.repeat(30) + step;
    const track = (change, done) => {
      pending.add(change);
      const end = (outcome) => () => (
        pending.delete(change),
        change.type !== 'remove' && outcomes[outcome].push(title)
      );
      done.then(end('saved'), end('refused'));
    };
    if (kind === 0) await db.cut();
    else if (kind < 4) [...sockets.clients][random(sockets.clients.size)]?.terminate();
    else if (kind < 12 || !row) {
      const item = { id: randomUUID(), title, status: 'todo' };
      track({ type: 'add', key: item.id, item }, writes.add(item));
    } else if (kind < 19) track({ type: 'remove', key: row.id }, writes.remove(row));
    else
      track(
        { type: 'update', key: row.id, fields: { title } },
        writes.update(row, (draft) => void (draft.title = title)),
      );
    check();
    await sleep(random(8));
    check();
  }
  await until(() => expect(clients.map(({ pending }) => pending.size)).toEqual([0, 0, 0, 0]));
  const rows = new Map((await db.sql('select * from issues')).map((row) => [row.id, row]));
  await until(() => clients.forEach(({ shown }) => expect(shown.state).toEqual(rows)));
  // What was saved was stored once, and what was refused never.
  expect((await db.sql('select title from log')).map(({ title }) => title).sort()).toEqual(
    outcomes.saved.sort(),
  );
  expect(Math.min(outcomes.saved.length, outcomes.refused.length)).toBeGreaterThan(numRuns / 10);
});
