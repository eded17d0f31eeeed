import { record } from 'deltaset/testing';
import { expect, it } from 'vitest';
import { byId, database, reaches, until } from '../support/database.js';
import { relayTo } from '../support/relay.js';

const TABLE = `create table t (id int primary key, at timestamptz default now(), tags text[] default '{a}');
  insert into t select generate_series(1, 3); create publication LIVE for table t`;

it('reads the snapshot in pieces, tells its progress, and shows it all at once', async () => {
  const db = await database(`${TABLE}; insert into t select generate_series(4, 25000); analyze t`);
  const { feed } = db.start({ t: byId });
  const [progress, seen] = [[], record(feed.tables.t.connect())];
  feed.progress.subscribe((step) => progress.push(step));
  await feed.ready;
  expect(progress).toEqual([10_000, 20_000, 25_000].map((rows) => ({ table: 't', rows, estimate: 25_000 })));
  expect(seen.changeSets.map(({ changes }) => changes.length)).toEqual([0, 25_000]);
});

it('says that an open transaction holds it up, and then misses nothing of it', async () => {
  const db = await database(TABLE);
  const commit = await db.begin('insert into t values (4)');
  const { feed } = db.start({ t: byId });
  await reaches(feed, 'waiting');
  await commit();
  await feed.ready;
  expect(feed.tables.t.count).toBe(4);
});

it('keeps its rows while cut off, and then emits the difference', async () => {
  const db = await database(TABLE);
  const { feed, statuses, reasons } = await db.follow({ t: byId }, { minDelayMs: 400, maxDelayMs: 400 });
  const seen = record(feed.tables.t.connect());
  const commit = await db.begin(
    `delete from t where id = 1; update t set tags = '{b}' where id = 2; insert into t values (4)`,
  );
  await db.cut();
  await reaches(feed, 'waiting');
  expect([feed.tables.t.count, statuses.at(-1)]).toEqual([3, 'stale']);
  await commit();
  await reaches(feed, 'live');
  expect(
    seen.changeSets.slice(1).map(({ changes }) => changes.map((c) => `${c.reason} ${c.key}`).sort()),
  ).toEqual([['add 4', 'remove 1', 'replace 2']]);
  expect(reasons).toEqual([expect.stringMatching(/terminating connection/)]);
});

it('finds a server that has gone silent', async () => {
  const db = await database(TABLE);
  const { connection, silence } = await relayTo(db.own);
  const { reasons, equals } = await db.follow({ t: byId }, { connection, timeoutMs: 1500 });
  silence();
  await db.sql('delete from t where id = 1');
  await equals('t');
  expect(reasons[0]).toMatch(/silent for 1500 ms/);
});

it('answers keepalives, and lets the server free its log while other tables change', async () => {
  const db = await database(`${TABLE}; create table other (n int)`);
  const options = `${db.connection.options} -c wal_sender_timeout=1500`;
  const connection = { ...db.connection, options, application_name: db.name, query_timeout: 1000 };
  const { reasons, equals } = await db.follow({ t: byId }, { connection, checkMs: 60_000 });
  await db.sql('insert into other select generate_series(1, 1000)');
  const [{ lsn }] = await db.sql('select pg_current_wal_lsn() as lsn, pg_sleep(2.5)');
  const [{ slot_name: slot }] = await db.slots();
  const confirmed = `select confirmed_flush_lsn between $1 and pg_current_wal_lsn() as is from pg_replication_slots where slot_name = $2`;
  await until(async () => expect(await db.sql(confirmed, [lsn, slot])).toEqual([{ is: true }]));
  await db.sql('delete from t');
  await equals('t');
  expect(reasons).toEqual([]);
});

it('leaves no slot behind, completes its streams and keeps its rows', async () => {
  const db = await database(TABLE);
  const { feed, statuses } = await db.follow({ t: byId });
  const seen = record(feed.tables.t.connect());
  const [{ slot_name: slot }] = await db.slots();
  await feed.dispose();
  expect(await db.sql('select from pg_replication_slots where slot_name = $1', [slot])).toEqual([]);
  expect([seen.completed, statuses.at(-1), feed.tables.t.count]).toEqual([true, 'closed', 3]);
  expect(feed.tables.t.addOrUpdate).toBeUndefined();
});

it('leaves no slot behind when it is disposed while held up', async () => {
  const db = await database(TABLE);
  const commit = await db.begin('insert into t values (4)');
  const { feed } = db.start({ t: byId });
  await reaches(feed, 'waiting');
  await until(async () => expect(await db.slots()).toHaveLength(1));
  await feed.dispose();
  const slots = await db.slots();
  await commit();
  expect(slots).toEqual([]);
  await expect(feed.ready).rejects.toThrow(/disposed before it was ready/);
});

it('may be disposed at once, and at each stage', async () => {
  const db = await database(TABLE);
  for (const stage of ['connecting', 'loading', 'live']) {
    const { feed, reasons } = db.start({ t: byId });
    await new Promise((resolve) =>
      feed.status.subscribe((status) => status === stage && resolve(feed.dispose())),
    );
    expect([reasons, await db.slots()]).toEqual([[], []]);
  }
  await until(async () =>
    expect(await db.sql(`select from pg_stat_activity where application_name = 'LIVE'`)).toEqual([]),
  );
});

it('is stale, and says why, for as long as two rows have one key', async () => {
  const db = await database(`create table t (id int primary key, code text); insert into t values (1, 'a');
                             create publication LIVE for table t`);
  const { feed, reasons, equals, statuses } = await db.follow({ t: { keyOf: (row) => row.code } });
  await db.sql(`insert into t values (2, 'b'), (3, 'a')`);
  await until(() => expect(reasons.length).toBeGreaterThan(1));
  expect([...new Set(reasons)]).toEqual([expect.stringMatching(/two rows of t the key a/)]);
  expect([feed.tables.t.items, statuses.at(-1)]).toEqual([[{ id: 1, code: 'a' }], 'stale']);
  await db.sql('delete from t where id = 1');
  await equals('t');
});
