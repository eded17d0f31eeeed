import { combineValues, toCollection } from 'deltaset';
import { describe, expect, it } from 'vitest';
import { byId, database, until } from '../support/database.js';

/** No timer finds these: only the check before a commit shows, and that of `caughtUp`. */
const SELDOM = { checkMs: 600_000 };
const T = `create type mood as enum ('good'); create table t (id int primary key, v text, m mood);
  insert into t values (1, 'a', 'good'), (2, 'b', null);`;
const BY_NAME = `${T} create publication LIVE for table t`;
const BY_SCHEMA = `${T} create publication LIVE for tables in schema LIVE`;
const PARTITIONED = `create table t (id int primary key, v text) partition by range (id);
  create table low partition of t for values from (0) to (10); insert into t values (1, 'a');
  create publication LIVE for table t`;

describe('rows that change with nothing in the stream', () => {
  it.each([
    [
      BY_SCHEMA,
      'alter publication LIVE drop tables in schema LIVE; delete from t where id = 1; alter publication LIVE add tables in schema LIVE',
    ],
    [
      BY_SCHEMA,
      'create schema LIVE_away; alter table t set schema LIVE_away; delete from LIVE_away.t where id = 1; alter table LIVE_away.t set schema LIVE; drop schema LIVE_away',
    ],
    [BY_SCHEMA, 'alter table t set unlogged; delete from t where id = 1; alter table t set logged'],
    [
      BY_NAME,
      `alter publication LIVE set (publish = 'insert'); delete from t where id = 1; alter publication LIVE set (publish = 'insert, update, delete, truncate')`,
    ],
    [BY_NAME, `alter table t drop v, add v text default 'z'`],
    [BY_NAME, `truncate t; insert into t values (3, 'c'); alter table t alter v type text using upper(v)`],
    [
      BY_NAME,
      `alter type mood rename value 'good' to 'odd'; insert into t values (3, 'c', 'odd'); alter type mood rename value 'odd' to 'good'`,
    ],
    [
      BY_NAME,
      `alter table t rename to old; create table t (id int primary key); alter publication LIVE add table t`,
    ],
    [
      PARTITIONED,
      `alter table t detach partition low; insert into low values (2); alter table t attach partition low for values from (0) to (10)`,
    ],
    [PARTITIONED, 'alter table low set unlogged; insert into t values (2); alter table low set logged'],
    [PARTITIONED, 'alter table t alter v type text using upper(v)'],
    [PARTITIONED, 'alter table t detach partition low concurrently'],
  ])('are found (%#)', async (ddl, statement) => {
    const db = await database(ddl);
    const { equals } = await db.follow({ t: byId }, SELDOM);
    await db.sql(statement);
    await equals('t');
  });

  it.each([
    ['create domain x as mood[]', `'{good}'`],
    ['create domain inner_x as mood; create domain x as inner_x', `'good'`],
    ['create type x as (n int, m mood[])', `row(1, '{good}')`],
    ['create type moods as range (subtype = mood, multirange_type_name = x)', `'{[good,good]}'`],
  ])('include a renamed label behind: %s', async (type, value) => {
    const db =
      await database(`create type mood as enum ('good'); ${type}; create table t (id int primary key, x x);
                               insert into t values (1, ${value}); create publication LIVE for table t`);
    const { equals } = await db.follow({ t: byId }, SELDOM);
    await db.sql(`alter type mood rename value 'good' to 'fine'`);
    await equals('t');
  });

  it('include a label that is added, used and renamed before the feed looks', async () => {
    const db = await database(BY_NAME);
    const { equals } = await db.follow({ t: byId }, SELDOM);
    await db.sql(`begin; alter type mood add value 'bad'; commit;
                  update t set m = 'bad'; alter type mood rename value 'bad' to 'poor'`);
    await equals('t');
  });

  it('include a new field of a composite type', async () => {
    const db = await database(`create type pair as (a int); create table t (id int primary key, p pair);
                               insert into t values (1, row(1)); create publication LIVE for table t`);
    const { equals } = await db.follow({ t: byId }, SELDOM);
    await db.sql('alter type pair add attribute b int');
    await equals('t');
  });

  it('show together with the rest of their commit', async () => {
    const db =
      await database(`${T} create table u (id int primary key, v text); insert into u values (1, 'a');
                               create publication LIVE for table t, u`);
    const { feed, equals } = await db.follow({ t: byId, u: byId }, SELDOM);
    await db.sql(`update u set v = 'a'`);
    await feed.caughtUp();
    const states = new Set();
    const rows = (name) => feed.tables[name].connect().pipe(toCollection());
    combineValues({ t: rows('t'), u: rows('u') }).subscribe(({ t, u }) =>
      states.add(t.find((row) => row.id === 1).v + u[0].v),
    );
    await db.sql(`alter table t alter v type text using upper(v); update u set v = 'A'`);
    await equals('t');
    expect([...states]).toEqual(['aa', 'AA']);
  });

  it('make the feed stale when a partition is not logged', async () => {
    const db = await database(PARTITIONED);
    const { reasons, statuses } = await db.follow({ t: byId });
    await db.sql(
      'create unlogged table high partition of t for values from (10) to (20); insert into t values (11)',
    );
    await until(() =>
      expect([statuses.at(-1), reasons.at(-1)]).toEqual([
        'stale',
        expect.stringMatching(/high is not logged/),
      ]),
    );
  });
});

it.each([
  [
    BY_NAME,
    [
      `alter table t alter v set default 'x'`,
      'insert into t values (3)',
      'alter table t alter v drop default',
    ],
  ],
  [BY_NAME, [`alter type mood add value 'bad' before 'good'`, `update t set m = 'bad'`]],
  [
    BY_NAME,
    [
      'alter table t alter v set not null',
      'create index on t (v)',
      'vacuum full t',
      'reindex table t',
      'analyze t',
      'delete from t',
    ],
  ],
  [
    BY_SCHEMA,
    ['truncate t', 'insert into t values (1); truncate t; insert into t values (2)', 'vacuum freeze t'],
  ],
])('takes no new snapshot for what changes no row unseen (%#)', async (ddl, statements) => {
  const db = await database(ddl);
  const { equals, reasons } = await db.follow({ t: byId });
  for (const statement of statements) {
    await db.sql(statement);
    await equals('t');
  }
  expect(reasons).toEqual([]);
});
