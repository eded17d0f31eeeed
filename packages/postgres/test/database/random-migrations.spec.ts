import { setTimeout as sleep } from 'node:timers/promises';
import { validateChanges } from 'deltaset/testing';
import { expect, it } from 'vitest';
import { randomFrom, seeded } from '../../../core/test/support/seeded.js';
import { byId, database, until } from '../support/database.js';
import { relayTo } from '../support/relay.js';

const DDL = `create type mood as enum ('m0'); create domain moods as mood[];
  create function f(n int) returns int immutable language sql as 'select n';
  create table a (id int primary key, n int, r real, at timestamptz, span interval, m moods, g int generated always as (f(n)) stored);
  create table b (id int primary key, v text) partition by range (id);
  create table low partition of b for values from (0) to (10); create table high partition of b for values from (10) to (99);
  create table other (id int primary key)`;

const SETTINGS = [
  'extra_float_digits = -2',
  `datestyle = 'German'`,
  'intervalstyle = iso_8601',
  `timezone = 'Pacific/Chatham'`,
  'lock_timeout = 1',
  'statement_timeout = 200',
  'idle_session_timeout = 300',
  'idle_in_transaction_session_timeout = 300',
  'default_transaction_read_only = on',
];

const WRITES = [
  (
    id,
    n,
  ) => `insert into a (id, n, r, at, span, m) values (${id}, ${n}, ${n} / 7.0, now(), '${n} hours', enum_range(null::mood))
              on conflict (id) do update set n = ${n}, m = excluded.m`,
  (id, n) => `update a set r = ${n} / 3.0 where id <= ${id}`,
  (id, n) => `insert into b (id, v) values (${id}, 'v${n}') on conflict (id) do update set v = excluded.v`,
  (id) => `delete from b where id = ${19 - id}; update b set id = ${19 - id} where id = ${id}`,
  (id) => `delete from a where id = ${id}`,
  (id) => `insert into other values (${id}) on conflict do nothing`,
];

/** `write` is some write, and `step` is never the same. */
const MIGRATIONS = [
  (write, step) => `alter table a add c${step} int default ${step}; ${write}`,
  (write) => `${write}; alter table b alter v type text using reverse(v)`,
  (write, step) => `alter table a alter n set default ${step}; ${write}`,
  (write, step) => `begin; alter type mood add value 'm${step}'; commit; ${write}`,
  (write, step) =>
    `${write}; do $$ begin execute format('alter type mood rename value %L to %L', enum_last(null::mood), 'r${step}'); end $$`,
  (write, step) =>
    `create or replace function f(n int) returns int immutable language sql as 'select n + ${step}'; ${write}`,
  (write) =>
    `alter publication LIVE drop tables in schema LIVE; ${write}; alter publication LIVE add tables in schema LIVE`,
  (write) =>
    `alter table low set unlogged; ${write}; delete from low where id = 3; alter table low set logged`,
  (write) =>
    `alter table b detach partition high; update high set v = v || '!'; alter table b attach partition high for values from (10) to (99); ${write}`,
  (write, step) => `truncate ${['a', 'b', 'low'][step % 3]}; ${write}`,
  () => 'vacuum full a',
];

const { seed, numRuns } = seeded(3);

it.each(Array.from({ length: numRuns }, (_, run) => run))(
  'equals `select *` whenever it has caught up, through migrations, locks, odd settings and silence (%i)',
  async (run) => {
    const random = randomFrom(seed + 1000 * run);
    const db = await database(
      `${DDL}; create publication LIVE for tables in schema LIVE with (publish_via_partition_root = ${run % 2 === 1})`,
    );
    const settings = SETTINGS.filter(() => random(2)).map((setting) => `alter role LIVE set ${setting};`);
    const relay = await relayTo(await db.role(`grant select on a, b to LIVE; ${settings.join('')}`));
    const options = { connection: relay.connection, timeoutMs: 1000, checkMs: run % 3 ? 50 : 60_000 };
    const { feed, equals, statuses, reasons } = await db.follow({ a: byId, b: byId }, options);
    const errors = [];
    for (const cache of Object.values(feed.tables))
      cache
        .connect()
        .pipe(validateChanges())
        .subscribe({ error: (error) => errors.push(error) });
    const write = () =>
      `set local synchronous_commit = ${random(2) ? 'on' : 'off'}; ${WRITES[random(WRITES.length)](random(20), random(100))}`;

    for (let step = 1; step <= 120; step++) {
      const kind = random(40);
      if (kind < 9) await db.sql(MIGRATIONS[random(MIGRATIONS.length)](write(), step));
      else if (kind < 11)
        await sleep(random(100), await db.begin(`lock ${['a', 'b', 'other'][random(3)]}; ${write()}`)).then(
          (commit) => commit(),
        );
      else if (kind === 11) await db.cut();
      else if (kind === 12) relay.silence(() => random(3) > 0);
      else await db.sql(write());
      if (random(3) > 0) continue;
      await equals('a');
      await equals('b');
    }
    await feed.caughtUp();
    expect([errors, statuses.at(-1), (await db.slots()).length]).toEqual([[], 'live', 1]);
    expect(reasons.length).toBeGreaterThan(0);
    await feed.dispose();
    expect(await db.slots()).toEqual([]);
    await until(async () => expect(await db.backends()).toEqual([]));
  },
);
