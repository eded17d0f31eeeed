import { setTimeout as sleep } from 'node:timers/promises';
import { combineValues, sum } from 'deltaset';
import { validateChanges } from 'deltaset/testing';
import { expect, it, onTestFinished } from 'vitest';
import { randomFrom, seeded } from '../../../core/test/support/seeded.js';
import { startServer } from '../../../demo/src/postgres/throwaway-server.js';
import { byId, database, until } from '../support/database.js';

const LARGE = `(select string_agg(md5(random()::text), '') from generate_series(1, 200))`;

/** Each keeps the total of both tables. A row that is not there changes nothing. */
const WRITES = [
  (
    a,
    b,
    n,
  ) => `with paid as (update accounts set cents = cents - ${n}, seen = now() where id = ${a} returning 1)
    insert into holds select ${b}, ${n} from paid on conflict (id) do update set cents = holds.cents + ${n}`,
  (a, b) => `with freed as (delete from holds where id = ${b} returning cents)
    insert into accounts (id, cents) select ${a}, cents from freed
    on conflict (id) do update set cents = accounts.cents + excluded.cents`,
  (a, b) =>
    `update accounts set id = ${b} where id = ${a} and not exists (select from accounts where id = ${b})`,
  (a) => `update accounts set note = ${LARGE}, tags = jsonb_build_array(${a}) where id = ${a}`,
  (a, b, n) =>
    n > 3
      ? 'select'
      : `lock holds; insert into accounts (id, cents) select ${a}, coalesce(sum(cents), 0) from holds
         on conflict (id) do update set cents = accounts.cents + excluded.cents; truncate holds`,
];

it('never moves a total across two tables, and ends equal to them, through kills and restarts', async () => {
  const { seed, numRuns } = seeded(12);
  // Another's server is not ours to restart.
  const server = process.env.DATABASE_URL ? undefined : await startServer({ deadlock_timeout: 20 });
  if (server) onTestFinished(server.stop);
  const db = await database(
    `create table accounts (id int primary key, cents int8, note text, seen timestamptz, tags jsonb);
     create table holds (id int primary key, cents int, doubled int generated always as (cents * 2) stored);
     alter table holds replica identity full;
     insert into accounts select generate_series(0, 19), 500; create publication LIVE for table accounts, holds`,
    server?.url,
  );
  let [isWriting, commits] = [true, 0];
  const writers = [1, 2, 3].map(async (writer) => {
    const random = randomFrom(seed + writer);
    while (isWriting) {
      const statements = Array.from({ length: 1 + random(3) }, () =>
        WRITES[random(5)](random(30), random(30), random(100)),
      );
      await db.sql(statements.join(';')).then(
        () => commits++,
        // Deadlocks, keys that are taken and a server that is away are part of the test.
        (error) => (expect(error.code ?? '').not.toMatch(/^42/), sleep(20)),
      );
      await sleep(random(4));
    }
  });
  const { feed, equals, statuses, reasons } = await db.follow({ accounts: byId, holds: byId });
  const [totals, errors] = [[], []];
  const total = (cache) =>
    cache.connect().pipe(
      validateChanges(),
      sum((row) => Number(row.cents)),
    );
  combineValues({ a: total(feed.tables.accounts), b: total(feed.tables.holds) }).subscribe({
    next: ({ a, b }) => totals.push(a + b),
    error: (error) => errors.push(error),
  });

  const random = randomFrom(seed);
  for (let fault = 0; fault < numRuns; fault++) {
    // Every other fault waits for the stream; the rest may strike a snapshot.
    const seen = totals.length;
    if (fault % 2 === 0) await until(() => expect(totals.length).toBeGreaterThan(seen + 40));
    await sleep(random(60));
    if (server && fault % 4 === 2) await server.restart(random(2) ? 'fast' : 'immediate');
    else await until(db.cut);
  }
  isWriting = false;
  await Promise.all(writers);
  await equals('accounts');
  await equals('holds');
  expect([[...new Set(totals)], errors]).toEqual([[10_000], []]);
  expect(reasons.filter((reason) => /never sent|keyOf|large value/.test(reason))).toEqual([]);
  expect(statuses.filter((status) => status === 'stale').length).toBeGreaterThanOrEqual(numRuns / 2);
  expect(commits).toBeGreaterThan(20 * numRuns);
  await until(async () => expect([statuses.at(-1), (await db.slots()).length]).toEqual(['live', 1]));
});
