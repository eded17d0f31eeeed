import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startServer } from '../../../demo/src/postgres/throwaway-server.js';
import { byId, database, reaches, refusalOf, until } from '../support/database.js';
import { relayTo } from '../support/relay.js';

const TABLE = `create table t (id int primary key, v text); insert into t select generate_series(1, 3);`;
const PUBLISHED = `${TABLE} create publication LIVE for table t;`;

describe('timeouts that the feed did not choose', () => {
  const NAMES = [
    'idle_session',
    'idle_in_transaction_session',
    'lock',
    'statement',
    'wal_sender',
    'transaction',
  ];

  it.each(['role', 'URL'])("do not end its wait for a writer, when they are the %s's", async (where) => {
    const db = await database(PUBLISHED);
    const names = NAMES.slice(0, db.version < 170_000 ? -1 : undefined);
    const settings =
      where === 'role' ? names.map((name) => `alter role LIVE set ${name}_timeout = 400;`) : [];
    const connection = await db.role(`grant select on t to LIVE; ${settings.join('')}`);
    if (where === 'URL')
      connection.connectionString +=
        '?replication=database&query_timeout=400&statement_timeout=400&lock_timeout=400&binary=true';
    const commit = await db.begin('insert into t values (4)');
    const { feed, reasons, equals } = db.start({ t: byId }, { connection, checkMs: 900, timeoutMs: 1000 });
    await reaches(feed, 'waiting');
    await sleep(1500);
    expect(await db.slots()).toHaveLength(1);
    await commit();
    await feed.ready;
    await sleep(1000);
    await db.sql('delete from t where id = 1');
    await equals('t');
    await feed.dispose();
    expect([reasons, await db.backends()]).toEqual([[], []]);
  });
});

it('leaves no slot when its process is killed while it waits', async () => {
  const db = await database(PUBLISHED);
  const commit = await db.begin('insert into t values (4)');
  const script = `import('../../src/index.ts').then(({ followTables }) =>
    followTables({ ...JSON.parse(process.env.OPTIONS), tables: { t: { keyOf: (row) => row.id } } }))`;
  const child = spawn(process.execPath, ['--import=tsx', '-e', script], {
    cwd: import.meta.dirname,
    env: { ...process.env, OPTIONS: JSON.stringify({ connection: db.own, publication: db.name }) },
    stdio: 'inherit',
  });
  try {
    await until(async () => expect(await db.slots()).toHaveLength(1));
    child.kill('SIGKILL');
    await until(async () => expect(await db.backends()).toEqual([]));
  } finally {
    child.kill('SIGKILL');
    await commit();
  }
});

describe('a lock', () => {
  it('on another published table, with a row filter, holds up nothing', async () => {
    const db =
      await database(`${TABLE} create table other (id int primary key, g int generated always as (id) stored);
                               create publication LIVE for table t, other where (id > 0)`);
    const { equals, reasons } = await db.follow({ t: byId, other: byId });
    const commit = await db.begin('lock other');
    await db.sql('delete from t where id = 1');
    await equals('t');
    await commit();
    expect(reasons).toEqual([]);
  });

  it('that holds up a snapshot is waited for with no other held', async () => {
    const db = await database(
      `${TABLE} create table u (like t including all); create publication LIVE for table t, u`,
    );
    const relay = await relayTo(db.own);
    const migration = await db.pool.connect();
    let locking;
    // Between the slot and the snapshot, since a lock that is older holds up the slot.
    relay.onData = ({ sockets: [near] }, data) => {
      if (locking || !data.includes('consistent_point')) return;
      near.cork();
      locking = migration.query('begin; lock u').then(() => near.uncork());
    };
    const { feed, equals, reasons } = db.start({ t: byId, u: byId }, { connection: relay.connection });
    await reaches(feed, 'waiting');
    await migration.query('lock t; delete from t where id = 1; commit').finally(() => migration.release());
    await equals('t');
    expect(reasons).toEqual([]);
  });
});

describe('a server that goes silent', () => {
  it.each([
    ['while connecting', true, 'SCRAM'],
    ['before it has named its process', false, 'server_version_num'],
    ['as the slot is made', true, 'consistent_point'],
    ['during the snapshot', true, 'the middle'],
    ['as the stream starts', true, 'START_REPLICATION'],
    ['as the catalog is read', false, 'walLevel'],
  ])('%s is given up, and nothing is left of that attempt', async (_, isReplication, word) => {
    const db = await database(
      `${PUBLISHED} insert into t select generate_series(4, 20000); update t set v = 'the middle' where id = 9`,
    );
    const relay = await relayTo(db.own);
    relay.onData = (link, data) => {
      if (link.isReplication !== isReplication || !data.includes(word)) return;
      link.isSilent = true;
      relay.onData = () => {};
    };
    const { feed, equals, reasons } = db.start(
      { t: byId },
      { connection: relay.connection, timeoutMs: 1500 },
    );
    await equals('t');
    expect(reasons).toEqual([expect.stringMatching(/silent|timeout/)]);
    await until(async () => expect(await db.backends()).toHaveLength(2));
    relay.silence();
    await feed.dispose();
    await until(async () => expect(await db.backends()).toEqual([]));
  });
});

it('gets ready though a small table is truncated all the time', async () => {
  const db = await database(`${TABLE} insert into t select generate_series(4, 100000); analyze t;
                             create table small (id int primary key); create publication LIVE for table t, small`);
  let isTruncating = true;
  const truncating = (async () => {
    for (let n = 0; isTruncating; n++)
      await sleep(30, await db.sql(`truncate small; insert into small values (${n})`));
  })();
  const { equals } = await db.follow({ t: byId, small: byId });
  isTruncating = false;
  await truncating;
  await equals('small');
});

describe.skipIf(process.env.DATABASE_URL)('synchronous standbys', () => {
  async function withStandbys() {
    const server = await startServer({ synchronous_commit: 'local' });
    onTestFinished(server.stop);
    const db = await database(PUBLISHED, server.url);
    const name = async (names) => {
      await db.sql(`alter system set synchronous_standby_names = '${names}'`);
      await db.sql('select pg_reload_conf(), pg_sleep(0.2)');
    };
    /** A commit that waits for a standby, until it is told not to. */
    const write = (statement) => {
      const commit = { hasReturned: false };
      const returned = db
        .sql(`set local synchronous_commit = on; ${statement}`)
        .then(() => (commit.hasReturned = true));
      const cancel = `select pg_cancel_backend(pid) from pg_stat_activity where wait_event = 'SyncRep'`;
      return Object.assign(commit, { release: () => db.sql(cancel).then(() => returned) });
    };
    return { db, name, write };
  }

  it('never include the feed', async () => {
    const { db, name, write } = await withStandbys();
    const { reasons } = await db.follow({ t: byId }, { checkMs: 60_000 });
    await name('*');
    const commit = write('delete from t');
    await until(() => expect(reasons.at(-1)).toMatch(/would count the feed as a standby/));
    await sleep(1200);
    expect(commit.hasReturned).toBe(false);
    await commit.release();
    await name(`any 1 (other, "${db.name.toUpperCase()}")`);
    expect((await refusalOf(db.start({ t: byId }))).message).toMatch(/another application_name/);
  });

  it('have a commit before it shows, as it is with `select *`', async () => {
    const { db, name, write } = await withStandbys();
    await name('first 1 (other)');
    const { feed, equals, reasons } = await db.follow({ t: byId });
    const commit = write('delete from t');
    await sleep(500);
    expect(feed.tables.t.count).toBe(3);
    await commit.release();
    await equals('t');
    expect(reasons).toEqual([]);
  });
});
