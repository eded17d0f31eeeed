import { followTables } from 'deltaset/postgres';
import { filter, firstValueFrom } from 'rxjs';
import { expect, inject, onTestFinished, vi } from 'vitest';
import { makeSchema } from '../../../demo/src/postgres/scratch-schema.js';

export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });
export const byId = { keyOf: (row) => row.id };
export const reaches = (feed, wanted) =>
  firstValueFrom(feed.status.pipe(filter((status) => status === wanted)));
export const refusalOf = ({ feed }) =>
  feed.ready.then(
    () => expect.fail('it became ready'),
    (error) => error,
  );

/** A schema for one test, made by `ddl`, in which LIVE stands for the name of its publication. */
export async function database(ddl, url = inject('databaseUrl')) {
  const schema = await makeSchema(url);
  const feeds = [];
  let hasRole = false;
  onTestFinished(async () => {
    await Promise.all(feeds.map((feed) => feed.dispose()));
    if (hasRole) await sql('drop owned by LIVE; drop role LIVE');
    await schema.drop();
  });
  const sql = async (text, values?) =>
    (await schema.pool.query(text.replaceAll('LIVE', schema.name), values)).rows;
  await sql(ddl);
  // From version 18, a full identity must have its generated columns published.
  const [{ server_version_num: version }] = await sql('show server_version_num');
  if (version >= 180_000 && /identity full/.test(ddl) && /generated/.test(ddl))
    await sql('alter publication LIVE set (publish_generated_columns = stored)');

  const start = (tables, options = {}) => {
    const [statuses, reasons] = [[], []];
    const feed = followTables({
      connection: { ...schema.connection, application_name: schema.name },
      publication: schema.name,
      tables,
      onStale: ({ message }) => reasons.push(message),
      checkMs: 50,
      minDelayMs: 10,
      maxDelayMs: 200,
      ...options,
    });
    feeds.push(feed);
    feed.status.subscribe((status) => status === 'waiting' || statuses.push(status));
    /** Checks that a cache that has caught up equals the query, in values and types. */
    const equals = async (name, query = `select * from ${name}`) => {
      await feed.caughtUp();
      const cache = feed.tables[name];
      expect(new Map(cache.keys().map((key) => [key, cache.get(key)]))).toStrictEqual(
        new Map((await sql(query)).map((row) => [tables[name].keyOf(row), row])),
      );
    };
    return { feed, statuses, reasons, equals };
  };

  return {
    ...schema,
    sql,
    start,
    version: Number(version),
    /** The feed's connection, for a relay or further settings. */
    own: { ...schema.connection, application_name: schema.name },
    /** Runs a statement in a transaction, and gives a function that commits it. */
    async begin(statement) {
      const client = await schema.pool.connect();
      await client.query(`begin; ${statement.replaceAll('LIVE', schema.name)}`);
      return () => client.query('commit').finally(() => client.release());
    },
    /** A role with the least that a feed needs, and then `grants`. Gives its connection. */
    async role(grants) {
      await sql(
        `create role LIVE login replication password 'LIVE'; grant usage on schema LIVE to LIVE; ${grants}`,
      );
      hasRole = true;
      const { href } = Object.assign(new URL(url), { username: schema.name, password: schema.name });
      return { ...schema.connection, connectionString: href, application_name: schema.name };
    },
    backends: () => sql(`select pid from pg_stat_activity where application_name = 'LIVE'`),
    async follow(tables, options?) {
      const following = start(tables, options);
      await following.feed.ready;
      return following;
    },
    /** Ends this test's replication connections. */
    cut: () =>
      sql(`select pg_terminate_backend(pid) from pg_stat_activity
           where application_name = 'LIVE' and backend_type = 'walsender'`),
    slots: () =>
      sql(`select slot_name from pg_replication_slots join pg_stat_activity on pid = active_pid
           where application_name = 'LIVE'`),
  };
}
