import { followTables } from 'deltaset/postgres';
import { expect, inject, onTestFinished, vi } from 'vitest';
import { makeSchema } from '../../../demo/src/postgres/scratch-schema.js';

export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });
export const byId = { keyOf: (row) => row.id };

/** A schema for one test, made by `ddl`, in which LIVE stands for the name of its publication. */
export async function database(ddl, url = inject('databaseUrl')) {
  const schema = await makeSchema(url);
  const feeds = [];
  onTestFinished(async () => {
    await Promise.all(feeds.map((feed) => feed.dispose()));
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
    /** Waits until a cache equals the query, in values and types. */
    const equals = (name, query = `select * from ${name}`) =>
      until(async () => {
        const [cache, rows] = [feed.tables[name], await sql(query)];
        expect(new Map(cache.keys().map((key) => [key, cache.get(key)]))).toStrictEqual(
          new Map(rows.map((row) => [tables[name].keyOf(row), row])),
        );
      });
    return { feed, statuses, reasons, equals };
  };

  return {
    ...schema,
    sql,
    start,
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
