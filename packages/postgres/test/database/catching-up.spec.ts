import { describe, expect, it, onTestFinished } from 'vitest';
import { startServer } from '../../../demo/src/postgres/throwaway-server.js';
import { byId, database, reaches, until } from '../support/database.js';
import { relayTo } from '../support/relay.js';

const TABLES = `create table t (id int primary key, n int); create table other (n int); insert into t values (1, 0);
  create publication LIVE for table t`;
const commits = (count, statement) =>
  `do $$ begin for i in 1..${count} loop ${statement}; commit; end loop; end $$`;

describe('caughtUp', () => {
  it.each(['on', 'off'])('lets a write be read at once, with synchronous_commit %s', async (mode) => {
    const db = await database(TABLES);
    const { feed } = await db.follow({ t: byId });
    for (let n = 1; n <= 100; n++) {
      await db.sql(`set local synchronous_commit = ${mode}; update t set n = ${n}`);
      await feed.caughtUp();
      expect(feed.tables.t.get(1).n).toBe(n);
    }
  });

  // With timers this slow, only the call itself can have moved things on.
  it.skipIf(process.env.DATABASE_URL).each([true, false])(
    'needs no commit of others, and may emit a message: %s',
    async (mayEmit) => {
      const server = await startServer({ wal_writer_delay: mayEmit ? 10_000 : 200, bgwriter_delay: 10_000 });
      onTestFinished(server.stop);
      const db = await database(TABLES, server.url);
      const emitters = await db.sql(
        `select oid::regprocedure as f from pg_proc where proname = 'pg_logical_emit_message'`,
      );
      const revoke = mayEmit ? '' : `revoke execute on function ${emitters.map(({ f }) => f)} from public`;
      const { feed, reasons } = await db.follow(
        { t: byId },
        { connection: await db.role(`grant select on t to LIVE; ${revoke}`) },
      );
      await db.sql('insert into other values (1)');
      await feed.caughtUp();
      const commit = await db.begin('update t set n = 1');
      await feed.caughtUp();
      await commit();
      await db.sql('select pg_switch_wal()');
      await feed.caughtUp();
      const position =
        'select pg_current_xact_id_if_assigned(), pg_snapshot_xmax(pg_current_snapshot()) as next';
      const before = await db.sql(position);
      for (let i = 0; i < 20; i++) await feed.caughtUp();
      // An idle server is not written to. Its own housekeeping may account for one.
      expect((await db.sql(position))[0].next - before[0].next).toBeLessThan(3);
      expect([feed.tables.t.get(1).n, reasons]).toEqual([1, []]);
    },
  );

  it('waits for the first snapshot, and through a cut, for any number of callers', async () => {
    const db = await database(TABLES);
    const { feed } = db.start({ t: byId });
    await feed.caughtUp();
    expect(feed.tables.t.count).toBe(1);
    await db.cut();
    await db.sql('update t set n = 7');
    const seen = await Promise.all(
      Array.from({ length: 10_000 }, () => feed.caughtUp().then(() => feed.tables.t.get(1).n)),
    );
    expect(new Set(seen)).toEqual(new Set([7]));
  });

  it('rejects when the feed closes', async () => {
    const db = await database(TABLES);
    await expect(db.start({ missing: byId }).feed.caughtUp()).rejects.toThrow(/there is no table/);
    const { feed } = await db.follow({ t: byId });
    const waiting = feed.caughtUp();
    await feed.dispose();
    for (const answer of [waiting, feed.caughtUp()]) await expect(answer).rejects.toThrow(/disposed/);
  });
});

it('tells its lag, and is stale while that is past maxLagMs', async () => {
  const db = await database(TABLES);
  const relay = await relayTo(db.own);
  const { feed, reasons, equals, statuses } = await db.follow(
    { t: byId },
    { connection: relay.connection, maxLagMs: 1500 },
  );
  let [lag, held] = [0, undefined];
  feed.lag.subscribe((ms) => (lag = ms));
  relay.onData = ({ isReplication, sockets: [near] }) => isReplication && !held && (held = near).cork();
  await db.sql('update t set n = 1');
  await reaches(feed, 'stale');
  expect(lag).toBeGreaterThan(1500);
  held.uncork();
  await equals('t');
  await until(() => expect([lag < 1500, statuses.slice(2)]).toEqual([true, ['live', 'stale', 'live']]));
  expect(reasons).toEqual([expect.stringMatching(/it is \d+ ms behind/)]);
});

describe('a backlog', () => {
  it('lets timers run, and still shows each commit alone', async () => {
    const db = await database(TABLES);
    const { feed, reasons } = await db.follow({ t: byId }, { timeoutMs: 1500 });
    let [shown, atTick, mostInARow] = [-1, 0, 0];
    const timer = setInterval(() => (atTick = shown), 1);
    onTestFinished(() => clearInterval(timer));
    feed.tables.t.connect().subscribe(() => {
      mostInARow = Math.max(mostInARow, ++shown - atTick);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    });
    await db.sql(commits(1500, 'update t set n = i'));
    await feed.caughtUp();
    expect([shown, reasons]).toEqual([1500, []]);
    expect(mostInARow).toBeLessThan(20);
  });

  async function queriesFor(ddl, statement) {
    const db = await database(ddl);
    const relay = await relayTo(db.own);
    const { feed, equals, reasons } = await db.follow(
      { t: byId },
      { connection: relay.connection, checkMs: 60_000 },
    );
    await feed.caughtUp();
    let [queries, held] = [0, undefined];
    relay.onData = ({ isReplication, sockets: [near] }, data) => {
      if (isReplication && !held) (held = near).cork();
      if (!isReplication && data.includes('SELECT ')) queries++;
    };
    await db.sql(statement);
    held?.uncork();
    await equals('t');
    expect(reasons).toEqual([]);
    return queries;
  }

  it('costs few queries for generated columns, with a large input too', async () => {
    const ddl = `create table t (id int primary key, n int, large text, g int generated always as (n + length(large)) stored);
      insert into t select 1, 0, string_agg(md5(n::text), '') from generate_series(1, 100) n; create publication LIVE for table t`;
    expect(await queriesFor(ddl, commits(3000, 'update t set n = i'))).toBeLessThan(200);
  });

  it('costs few queries for the first writes to tables that are not followed', async () => {
    const ddl = `create table t (id int primary key); create publication LIVE for tables in schema LIVE;
      ${Array.from({ length: 300 }, (_, i) => `create table u${i + 1} (n int);`).join('')}`;
    expect(
      await queriesFor(ddl, commits(300, `execute format('insert into u%s values (1)', i)`)),
    ).toBeLessThan(30);
  });
});
