import { record } from 'deltaset/testing';
import { types } from 'pg';
import { expect, it } from 'vitest';
import { byId, database } from '../support/database.js';
import { relayTo } from '../support/relay.js';

const withParser = (db, type, parse) => ({
  ...db.own,
  types: { getTypeParser: (oid) => (oid === type ? parse : types.getTypeParser(oid)) },
});

class Day {
  #text;
  constructor(text) {
    this.#text = text;
  }
  toString() {
    return this.#text;
  }
}

it.each([
  [(text) => new Day(text), (value) => `${value}`, [1]],
  [(text) => [null, new Day(text)], (value) => `${value[1]}`, [1]],
  [(text) => ({ day: new Day(text) }), (value) => `${value.day}`, [1, 2]],
])('sees that a value with private fields has changed during a cut (%#)', async (parse, read, replaced) => {
  const db = await database(`create table t (id int primary key, day date, span interval default '1 day');
    insert into t values (1, '2001-01-01'), (2, '2001-01-02'); create publication LIVE for table t`);
  const relay = await relayTo(withParser(db, types.builtins.DATE, parse));
  const { feed } = await db.follow({ t: byId }, { connection: relay.connection, timeoutMs: 1000 });
  const seen = record(feed.tables.t.connect());
  relay.silence();
  await db.sql(`update t set day = '2002-02-02' where id = 1`);
  await feed.caughtUp();
  expect(read(feed.tables.t.get(1).day)).toBe('2002-02-02');
  expect(seen.changeSets[1].changes.map(({ key }) => key).sort()).toEqual(replaced);
});

it.each([
  'extra_float_digits = -3',
  `datestyle = 'SQL, DMY'; alter role LIVE set timezone = 'Asia/Kolkata'`,
  'intervalstyle = sql_standard',
  'bytea_output = escape',
  'client_encoding = latin1',
  'standard_conforming_strings = off; alter role LIVE set array_nulls = off',
  'quote_all_identifiers = on',
  `default_transaction_isolation = serializable; alter role LIVE set default_transaction_read_only = on`,
])('gives the stored values when the role has %s', async (setting) => {
  const values = `0.12345679, '2001-02-03 4:05+00', '-1 day 2 hours', '\\x00ff5c', 'é😀\\', '{a,NULL}'`;
  const db = await database(`
    create table t (id int primary key, r real, at timestamptz, span interval, bytes bytea, v text, tags text[],
      wide float8 generated always as (r * 3) stored, slashed text generated always as (v || '\\' || coalesce(tags[2], '-')) stored);
    insert into t values (1, ${values}); create publication LIVE for table t`);
  const connection = await db.role(`grant select on t to LIVE; alter role LIVE set ${setting}`);
  const { equals, reasons } = await db.follow({ t: byId }, { connection });
  await db.sql(`set local synchronous_commit = off; insert into t values (2, ${values})`);
  await equals('t');
  expect(reasons).toEqual([]);
});

it("leaves the style of intervals to an application's own parser", async () => {
  const db =
    await database(`create table t (id int primary key, span interval); insert into t values (1, '1 day');
                             create publication LIVE for table t`);
  const options = `${db.own.options} -c intervalstyle=iso_8601`;
  const { feed } = await db.follow(
    { t: byId },
    { connection: { ...withParser(db, types.builtins.INTERVAL, String), options } },
  );
  expect(feed.tables.t.get(1).span).toBe('P1D');
});

const times = (n) =>
  `create or replace function f(n int) returns int immutable language sql as 'select n * ${n}';`;

it('keeps a generated value that the server keeps after its function is replaced', async () => {
  const db =
    await database(`${times(2)} create table t (id int primary key, n int, v text, g int generated always as (f(n)) stored);
                             insert into t values (1, 5), (2, 6), (3, 7); create publication LIVE for table t`);
  const { equals, reasons } = await db.follow({ t: byId });
  for (const statement of [
    `insert into t values (4, 8); ${times(3)} update t set v = 'a' where id = 1`,
    `update t set v = 'b' where id = 2`,
    'update t set n = n where id = 3',
  ]) {
    await db.sql(statement);
    await equals('t');
  }
  await db.sql(/Run: (.*)/.exec(reasons.at(-1))[1]);
  await equals('t');
  reasons.length = 0;
  await db.sql(`update t set v = 'c'`);
  await equals('t');
  expect(reasons).toEqual([]);
});

it('computes virtual columns, and takes the stored ones that are sent', async ({ skip }) => {
  const db = await database('select');
  skip(db.version < 180_000);
  await db.sql(`create table t (id int primary key, a int generated always as (id + 1) stored, b int generated always as (id * 2) virtual);
                insert into t values (1); create publication LIVE for table t with (publish_generated_columns = stored)`);
  const { equals } = await db.follow({ t: byId });
  for (const statement of [
    'update t set id = 7',
    'alter table t add c int generated always as (id * 3) virtual',
  ]) {
    await db.sql(statement);
    await equals('t');
  }
});
