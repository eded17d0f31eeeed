import { inspect } from 'node:util';
import { escapeIdentifier } from 'pg';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { startServer } from '../../../demo/src/postgres/throwaway-server.js';
import { byId, database, refusalOf, until } from '../support/database.js';

const TABLE = 'create table t (id int primary key, v text); insert into t values (1);';
const PUBLISHED = `${TABLE} create publication LIVE for table t;`;
const PASSWORD = 'open-sesame';

/** Checks the refusal, runs the cure that it names, and gives its text. */
async function cure(db, options, fault) {
  const following = db.start({ t: byId }, options);
  const error = await refusalOf(following);
  expect([error.message, following.statuses.at(-1)]).toEqual([expect.stringMatching(fault), 'closed']);
  expect(inspect(error)).not.toContain(PASSWORD);
  await db.sql(/run: ([^;]*);/i.exec(error.message)[1]);
}

it.each([
  [TABLE, /there is no publication/],
  [`${TABLE} create publication LIVE`, /t is not in the publication/],
  [`${TABLE} create publication LIVE for table t with (publish = 'insert')`, /leaves out some kinds/],
  [`${PUBLISHED} alter table t drop constraint t_pkey`, /t has no replica identity/],
  [`${PUBLISHED} alter table t replica identity nothing`, /t has no replica identity/],
  [`${PUBLISHED} alter table t drop constraint t_pkey, add primary key (id) deferrable`, /deferrable/],
  [
    `${PUBLISHED} create table child () inherits (t); alter table child add primary key (id)`,
    /child is not in the/,
  ],
  [
    `create table t (id int primary key) partition by hash (id);
     create table p partition of t for values with (modulus 1, remainder 0); alter table t replica identity full;
     create publication LIVE for table t with (publish_via_partition_root)`,
    /p has another replica identity/,
  ],
  [
    `${TABLE} alter table t set unlogged; create publication LIVE for tables in schema LIVE`,
    /t is not logged/,
  ],
  [
    `create table t (id int primary key) partition by hash (id); create publication LIVE for table t;
     create unlogged table p partition of t for values with (modulus 1, remainder 0)`,
    /p is not logged/,
  ],
])('names a cure that works for: %s', async (ddl, fault) => {
  const db = await database(ddl);
  await cure(db, {}, fault);
  await (await db.follow({ t: byId })).equals('t');
});

it.each(['', 'create publication LIVE', `create publication LIVE with (publish = 'insert')`])(
  "names no cure after which the application's updates fail: %s",
  async (publication) => {
    const db = await database(`create table t (id int, twice int generated always as (id * 2) stored);
                               insert into t values (1); ${publication}`);
    await cure(db, {}, /no replica identity/);
    for (;;) {
      await db.sql('update t set id = id + 1');
      const error = await db.start({ t: byId }).feed.ready.catch((error) => error);
      if (!error) break;
      await db.sql(/run: ([^;]*);/i.exec(error.message)[1]);
    }
    await (await db.follow({ t: byId })).equals('t');
  },
);

const PARTITIONED = `create table t (id int primary key, v text) partition by range (id);
  create table low partition of t for values from (0) to (10); insert into t values (1, 'a'), (2, 'hidden');`;

it.each([
  ['t', 't', false],
  ['t', 't', true],
  ['t', 'low', true],
  ['low', 't', false],
])(
  'refuses %s with row security on %s, with publish_via_partition_root %s',
  async (table, secured, viaRoot) => {
    const db =
      await database(`${PARTITIONED} create publication LIVE for table t with (publish_via_partition_root = ${viaRoot});
    alter table ${secured} enable row level security; create policy seen on ${secured} using (v <> 'hidden')`);
    const connection = await db.role('grant select on all tables in schema LIVE to LIVE');
    const following = db.start({ [table]: byId }, { connection });
    expect((await refusalOf(following)).message).toMatch(`${secured} has row-level security`);
    expect(following.feed.tables[table].count).toBe(0);
  },
);

it('shows no commit from when row security is turned on', async () => {
  const db = await database(PUBLISHED);
  const connection = await db.role('grant select on t to LIVE');
  const { feed, reasons } = await db.follow({ t: byId }, { connection, checkMs: 60_000 });
  await db.sql('alter table t enable row level security; insert into t values (2)');
  await until(() => expect(reasons.at(-1)).toMatch(/row-level security/));
  expect(feed.tables.t.count).toBe(1);
});

it('follows partitions that have no grant of their own', async () => {
  const db = await database(`${PARTITIONED} create publication LIVE for table t`);
  const { equals } = await db.follow({ t: byId }, { connection: await db.role('grant select on t to LIVE') });
  await db.sql(`create table high (v text, id int not null); insert into high values ('b', 11);
                alter table t attach partition high for values from (10) to (20)`);
  await equals('t');
  await db.sql(`update t set id = 12 where id = 1; update t set v = 'c'`);
  await equals('t');
});

it('refuses a partition whose changes are published as those of its root', async () => {
  const db = await database(
    `${PARTITIONED} create publication LIVE for table t with (publish_via_partition_root)`,
  );
  expect((await refusalOf(db.start({ low: byId }))).message).toMatch(/published as those of .*\.t\b/);
});

it('names each missing privilege in turn', async () => {
  const db = await database(`${PUBLISHED} alter table t enable row level security;
                             create role LIVE login password '${PASSWORD}'`);
  const url = Object.assign(new URL(db.connection.connectionString), {
    username: db.name,
    password: PASSWORD,
  });
  const options = { connection: { ...db.connection, connectionString: url.href } };
  try {
    for (const fault of [/may not use the schema/, /may not read/, /row-level security/, /REPLICATION;/])
      await cure(db, options, fault);
    const { feed, equals } = await db.follow({ t: byId }, options);
    await equals('t');
    await feed.dispose();
  } finally {
    await db.sql('drop owned by LIVE; drop role LIVE');
  }
});

it.each([
  [{ missing: byId }, /there is no table "missing".*CREATE TABLE/],
  [{ T: byId }, /there is no table "T"/],
  [{ v: byId }, /v is a view/],
  [{ t: { keyOf: (row) => row.other } }, /keyOf has failed for a row of t: it gave undefined/],
  [{ t: { keyOf: () => 1 } }, /two rows of t the key 1/],
])('refuses the tables %o', async (tables, fault) => {
  const db = await database(`${PUBLISHED} insert into t values (2); create view v as select * from t`);
  const following = db.start(tables);
  expect((await refusalOf(following)).message).toMatch(fault);
  expect([Object.values(following.feed.tables)[0].count, await db.slots()]).toEqual([0, []]);
});

it.each([1000, 1001, 2001])('refuses a key that comes again in row %i of 2,001', async (again) => {
  const db = await database(`${PUBLISHED} insert into t select generate_series(2, 2001)`);
  const following = db.start({ t: { keyOf: ({ id }) => (id === again ? 999 : id) } });
  expect((await refusalOf(following)).message).toMatch(/two rows of t the key 999/);
  expect(following.feed.tables.t.count).toBe(0);
});

it('quotes every name', async () => {
  const odd = `a"b'c\\, D); drop table t; --`;
  const db = await database(TABLE);
  const publication = `${db.name} ${odd}`;
  const [table, column, published] = [odd, odd, publication].map(escapeIdentifier);
  await db.sql(`create table ${table} (${column} int primary key, g int generated always as (${column} + 1) stored);
                insert into ${table} values (1); create publication ${published} for table t, ${table}`);
  try {
    const tables = { [odd]: { keyOf: (row) => row[odd] }, [`${db.name}.t`]: byId };
    const { equals, reasons } = await db.follow(tables, { publication });
    await db.sql(`insert into ${table} values (2); insert into t values (2)`);
    await equals(odd, `select * from ${table}`);
    await equals(`${db.name}.t`);
    expect(reasons).toEqual([]);
  } finally {
    await db.sql(`drop publication ${published}`);
  }
});

it('is stale while its set-up is wrong, and comes back when it is mended', async () => {
  const db = await database(PUBLISHED);
  const { reasons, equals } = await db.follow({ t: byId });
  await db.sql('alter publication LIVE drop table t; insert into t values (2)');
  await until(() => expect(reasons.at(-1)).toMatch(/not in the publication/));
  await db.sql('alter publication LIVE add table t');
  await equals('t');
});

it.each([
  (url) => Object.assign(url, { password: PASSWORD, username: 'nobody_at_all' }).href,
  (url) => Object.assign(url, { pathname: PASSWORD, password: PASSWORD }).href,
  () => `postgres://me:${PASSWORD}@127.0.0.1:1/db`,
  () => `postgres://me:${PASSWORD}@127.0.0.1:port/db`,
])('shows no password when it cannot connect (%#)', async (spoil) => {
  const db = await database(PUBLISHED);
  const error = await refusalOf(db.start({ t: byId }, { connection: spoil(new URL(inject('databaseUrl'))) }));
  expect(error.message).toMatch(/^followTables: \w/);
  expect(inspect(error, { depth: 9 })).not.toContain(PASSWORD);
});

describe.skipIf(process.env.DATABASE_URL)("the server's settings", () => {
  it.each([
    [{ wal_level: 'replica' }, /wal_level is replica/],
    [{ max_replication_slots: 0 }, /max_replication_slots/],
    [{ max_wal_senders: 0 }, /max_wal_senders/],
  ])('%o get a cure that works', async (settings, fault) => {
    const server = await startServer(settings);
    onTestFinished(server.stop);
    const db = await database(PUBLISHED, server.url);
    await cure(db, {}, fault);
    await server.restart('fast');
    await (await db.follow({ t: byId })).equals('t');
  });

  it('refuse a hot standby, with the reason', async () => {
    const server = await startServer();
    onTestFinished(server.stop);
    const db = await database(PUBLISHED, server.url);
    await db.sql(`do $$ begin
      execute format('copy (select) to %L', current_setting('data_directory') || '/standby.signal'); end $$`);
    await server.restart('fast');
    const { message } = await refusalOf(db.start({ t: byId }));
    await db.sql('select pg_promote()'); // so that the schema can be dropped
    expect(message).toMatch(/is a standby.*Connect to the primary/);
  });
});
