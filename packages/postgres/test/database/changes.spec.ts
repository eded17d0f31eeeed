import { combineValues, sum } from 'deltaset';
import { record } from 'deltaset/testing';
import { types } from 'pg';
import { describe, expect, it } from 'vitest';
import { byId, database, until } from '../support/database.js';

/** Text that does not compress, so it is stored out of line. */
const LARGE = `(select string_agg(md5(n::text), '') from generate_series(1, 400) n)`;
const FULL = 'alter table t replica identity full;';

/** Runs each statement, and checks that the stream alone keeps the cache equal to the table. */
async function streams(ddl, statements, { table = byId, query = undefined, publish = 'for table t' } = {}) {
  const db = await database(`${ddl}; create publication LIVE ${publish}`);
  const { feed, equals, statuses, reasons } = await db.follow({ t: table });
  const seen = record(feed.tables.t.connect());
  await equals('t', query);
  for (const statement of statements) {
    await db.sql(statement);
    await equals('t', query);
  }
  expect([reasons, statuses, seen.error]).toEqual([[], ['connecting', 'loading', 'live'], undefined]);
  return seen;
}

describe.each([
  ['its primary key', ''],
  ['a full identity', FULL],
])('a table with %s', (_, identity) => {
  const t = (columns) => `create table t (id int primary key, ${columns}); ${identity}`;

  it('follows inserts, updates, deletes and a change of key', () =>
    streams(`${t('v text')} insert into t values (1, 'a'), (2, 'b')`, [
      `insert into t values (3, null)`,
      `update t set v = 'c' where id > 1`,
      `update t set id = 9 where id = 1`,
      `delete from t where id = 2`,
      `insert into t values (4, 'x'); update t set id = 5 where id = 4; delete from t where id = 3; update t set id = 3 where id = 5`,
      `update t set id = 0 where id = 9; update t set id = 9 where id = 3; update t set id = 3 where id = 0`,
    ]));

  it('keeps a large value that an update leaves alone', () =>
    streams(`${t('n int, large text')} insert into t values (1, 0, ${LARGE})`, [
      'update t set n = 1',
      'update t set id = 2',
      `insert into t values (3, 0, ${LARGE}); update t set n = n + 1; update t set id = id + 10`,
      'update t set large = null where id = 12',
    ]));

  it('follows a TRUNCATE, in the midst of a transaction too', () =>
    streams(`${t('v text')} insert into t values (1, 'a')`, [
      `insert into t values (2, 'b'); truncate t; insert into t values (1, 'c'), (3, 'd')`,
      'truncate t',
      `insert into t values (1, 'e')`,
    ]));

  it('has its generated columns', () =>
    streams(
      `${t(`n numeric, at timestamp, large text, "Twice" numeric(9, 1) generated always as (n * 2) stored,
            size int generated always as (length(large) + n) stored, one int generated always as (1) stored,
            micros int generated always as (extract(microseconds from at)) stored`)}
       insert into t values (1, 1.26, '2001-01-01 0:00:00.000123', ${LARGE})`,
      [
        'update t set n = 5',
        'update t set n = 6; update t set n = null; update t set n = 7, id = 2',
        `insert into t (id, n, large) select n, n, 'it''s' from generate_series(10, 2500) n`,
        'delete from t where id > 2',
      ],
    ));

  it('may be keyed by another column, whose values may be swapped', () =>
    streams(
      `${t('code text unique deferrable')} insert into t values (1, 'a'), (2, 'b'), (3, 'c')`,
      [
        `update t set code = case id when 1 then 'b' else 'a' end where id < 3`,
        'delete from t where id = 1',
        `update t set id = 7, code = 'b' where id = 3`,
        'delete from t',
      ],
      { table: { keyOf: (row) => row.code } },
    ));

  it('may be keyed by a generated column', () =>
    streams(
      `${t('code text generated always as (md5(id::text)) stored')} insert into t values (1), (2)`,
      ['update t set id = 3 where id = 1', 'delete from t where id = 2'],
      { table: { keyOf: (row) => row.code } },
    ));

  it('follows only the rows of a row filter', () =>
    streams(
      `${t('v text')} insert into t values (1, 'a'), (11, 'b')`,
      [
        'update t set id = 12 where id = 1',
        'update t set id = 2 where id = 11',
        `insert into t values (3), (13)`,
      ],
      { publish: 'for table t where (id < 10)', query: 'select * from t where id < 10' },
    ));
});

it('follows two keys that are swapped under a deferrable constraint', async () => {
  const seen = await streams(
    `create table t (id int primary key deferrable, v text); ${FULL} insert into t values (1, 'a'), (2, 'b'), (3, 'b')`,
    ['update t set id = 3 - id where id < 3', 'update t set id = id + 1', 'update t set id = 6 - id'],
  );
  expect(seen.changeSets[1].changes.map(({ reason }) => reason)).toEqual(['replace', 'replace']);
});

it('follows a table with no key, if its identity is full', () =>
  streams(
    `create table t (a text, b int); ${FULL} insert into t values ('x', 1), ('x', null)`,
    [
      `update t set b = 2 where b is null`,
      `insert into t values ('y', 0), ('y', 0); delete from t where ctid = (select min(ctid) from t where a = 'y')`,
      `delete from t where a = 'x'`,
    ],
    { table: { keyOf: ({ a, b }) => `${a} ${b}` } },
  ));

it('tells rows apart by an identity of several columns, finer than a Date', () =>
  streams(
    `create table t (a int, at timestamp, id int, primary key (a, at));
     insert into t values (1, '2001-01-01 0:00:00.000001', 1), (1, '2001-01-01 0:00:00.000002', 2)`,
    ['delete from t where id = 1', 'update t set a = 2', 'update t set id = 3'],
  ));

it('follows an identity by an index, and one that is stored out of line', () =>
  streams(
    `create table t (id text not null, n int); alter table t alter id set storage external;
     create unique index t_id on t (id); alter table t replica identity using index t_id;
     insert into t values (left(${LARGE}, 2400), 1)`,
    ['update t set n = 2', 'delete from t'],
  ));

it('has only the columns of a column list', () =>
  streams(
    `create table t (id int primary key, v text, secret text, g int generated always as (id) stored);
     insert into t values (1, 'a', 's')`,
    [`insert into t values (2, 'b', 's')`, `update t set v = 'c', secret = 't'`],
    { publish: 'for table t (id, v)', query: 'select id, v from t' },
  ));

it('follows a publication of a whole schema, in which other tables come and go', () =>
  streams(
    'create table t (id int primary key)',
    [
      'create table other (id int primary key); insert into other values (1); insert into t values (1)',
      'drop table other; delete from t',
    ],
    { publish: 'for tables in schema LIVE' },
  ));

const PARTITIONED = `
  create table t (id int primary key, v text) partition by range (id);
  create table low (v text, id int not null); alter table t attach partition low for values from (0) to (10);
  create table high partition of t for values from (10) to (30) partition by range (id);
  create table teens partition of high for values from (10) to (20);
  insert into t values (1, 'a'), (11, 'b')`;

describe.each([true, false])('partitions, with publish_via_partition_root %s,', (viaRoot) => {
  const publish = `for table t with (publish_via_partition_root = ${viaRoot})`;

  it('are one table', () =>
    streams(
      PARTITIONED,
      [
        `insert into t values (2, 'c')`,
        'update t set id = 12 where id = 1',
        `update t set v = 'd'`,
        'delete from low',
        ...(viaRoot ? [] : ['truncate t']),
      ],
      { publish },
    ));

  it('may be truncated, attached, made and dropped', async () => {
    const db = await database(`${PARTITIONED}; create publication LIVE ${publish}`);
    const { equals } = await db.follow({ t: byId });
    for (const statement of [
      'truncate low',
      `create table more (like t including all); insert into more values (31, 'x');
       alter table t attach partition more for values from (30) to (40)`,
      `create table twenties partition of high for values from (20) to (30); insert into t values (21, 'y')`,
      'drop table teens',
      'truncate t',
    ]) {
      await db.sql(statement);
      await equals('t');
    }
  });
});

it('has the rows of a table that inherits', () =>
  streams(
    `create table t (id int primary key); create table child (extra int primary key) inherits (t);
     alter table child drop constraint child_pkey, add primary key (id); insert into child values (1, 1)`,
    ['insert into t values (2)', 'insert into child values (3, 3)', 'delete from t where id < 3'],
  ));

it('gives the values and types of pg, in the snapshot and in the stream', () => {
  const values = `true, 9007199254740993, 1.10, 'NaN', 0.1, '2001-02-03', '2001-02-03 4:05:06.789+02', '1 day 2 hours',
    '\\x00ff', '{"a": [1, null]}', '{1,NULL}', '{"a,b"}', '(1,2)', 'good', 7, U&'\\FEFFé😀', 'x', gen_random_uuid(), 3`;
  return streams(
    `create type mood as enum ('good'); create domain positive as int check (value > 0);
     create table t (id int primary key, a bool, b int8, c numeric, d float8, e float4, f date, g timestamptz, h interval,
       i bytea, j jsonb, k int[], l text[], m point, n mood, o positive, p text, q char(3), r uuid, "__proto__" int);
     insert into t values (1, ${values})`,
    [`insert into t values (2, ${values})`, 'insert into t values (3)'],
  );
});

it("uses the connection's own parsers", async () => {
  const db = await database(`create table t (id int8 primary key); insert into t values (1), (2);
                             create publication LIVE for table t`);
  const getTypeParser = (oid) => (oid === types.builtins.INT8 ? BigInt : () => 'other');
  const { feed } = await db.follow(
    { t: byId },
    { connection: { ...db.connection, types: { getTypeParser } } },
  );
  await db.sql('update t set id = 3 where id = 2');
  await until(() => expect(feed.tables.t.items).toEqual([{ id: 1n }, { id: 3n }]));
});

it('makes one transaction of a commit, across tables, and none of a rollback', async () => {
  const db = await database(`
    create table a (id int primary key, n int); create table b (like a including all); create table other (like a);
    insert into a values (1, 100); insert into b values (1, 0); create publication LIVE for table a, b, other`);
  const { feed } = await db.follow({ a: byId, b: byId });
  const states = [];
  const total = (cache) => cache.connect().pipe(sum((row) => row.n));
  combineValues({ a: total(feed.tables.a), b: total(feed.tables.b) }).subscribe((state) =>
    states.push(state),
  );
  const move = (n) =>
    `update a set n = n - ${n}; insert into other values (1, 1); update b set n = n + ${n};`;
  await db.sql(
    `begin; ${move(5)} rollback; begin; ${move(1)} savepoint s; ${move(7)} rollback to s; commit; ${move(2)}`,
  );
  await until(() => expect(states.map(({ a, b }) => [a, b]).join(' ')).toBe('100,0 99,1 97,3'));
});

describe('a change that sends no rows', () => {
  it.each([
    'alter table t add column n int default 7',
    'alter table t add column n int default 7; insert into t values (5)',
    'alter table t drop column v',
    'alter table t rename column v to w',
    'alter table t alter v type text using upper(v)',
    `alter type mood rename value 'good' to 'fine'`,
    'alter publication LIVE drop table t; delete from t where id = 1; alter publication LIVE add table t',
    'drop table t; create table t (id int primary key); insert into t values (8); alter publication LIVE add table t',
  ])('is found: %s', async (statement) => {
    const db = await database(`
      create type mood as enum ('good'); create table t (id int primary key, v text, m mood);
      insert into t values (1, 'a', 'good'), (2, 'b', null); create publication LIVE for table t`);
    const { feed, equals } = await db.follow({ t: byId });
    const shapes = new Set();
    feed.tables.t
      .connect()
      .subscribe(() => shapes.add(new Set(feed.tables.t.items.map((row) => `${Object.keys(row)}`)).size));
    await db.sql(statement);
    await equals('t');
    expect([...shapes]).toEqual([1]);
  });

  it('is found when a row enters a filter without its large value', async () => {
    const db =
      await database(`create table t (id int primary key, large text); insert into t values (11, ${LARGE});
                               create publication LIVE for table t where (id < 10)`);
    const { equals } = await db.follow({ t: byId });
    await db.sql('update t set id = 1');
    await equals('t');
  });
});
