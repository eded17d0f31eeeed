import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { toCollection, top } from 'deltaset';
import { type TableFeed, followTables } from 'deltaset/postgres';
import { connectViews, serveViews } from 'deltaset/remote';
import { LogicalReplicationService, type Pgoutput, PgoutputPlugin } from 'pg-logical-replication';
import { filter, firstValueFrom, share } from 'rxjs';
import { WebSocket, WebSocketServer } from 'ws';
import { type ScratchSchema, makeSchema } from '../../../demo/src/postgres/scratch-schema.js';
import { findServer } from '../../../demo/src/postgres/throwaway-server.js';
import { loadRows } from '../data.js';
import { Samples, checkView, heapBytes, quantile } from '../measure.js';
import { type Row, byDelayThenId } from '../rows.js';

const tables = { flights: { keyOf: (row: Row) => row.id } };
type Feed = TableFeed<typeof tables>;

async function withFlights<R>(size: number, use: (schema: ScratchSchema) => Promise<R>): Promise<R> {
  const server = await findServer();
  const schema = await makeSchema(server.url);
  try {
    const { pool, name } = schema;
    await pool.query('create table flights (id int, key uuid, delay int, distance int, origin text)');
    const rows = loadRows(size);
    while (rows.length > 0)
      await pool.query('insert into flights select * from json_populate_recordset(null::flights, $1)', [
        JSON.stringify(rows.splice(0, 100_000)),
      ]);
    await pool.query(
      `alter table flights add primary key (id); create publication ${name} for table flights`,
    );
    await pool.query('vacuum analyze flights');
    return await use(schema);
  } finally {
    await schema.drop().finally(server.stop);
  }
}

async function follow({ connection, name }: ScratchSchema): Promise<Feed> {
  const feed = followTables({ connection, publication: name, tables });
  await feed.ready;
  return feed;
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The time of a snapshot beside that of `select *`, and the heap that the feed then holds. */
export function snapshot(size: number, rounds: number): Promise<Record<string, number>> {
  return withFlights(size, async (schema) => {
    const samples = new Samples();
    for (let round = 0; round < rounds; round++) {
      heapBytes();
      samples.note('select', await timed(() => schema.pool.query('select * from flights')));
      const before = heapBytes();
      let feed: Feed | undefined;
      samples.note('snapshot', await timed(async () => (feed = await follow(schema))));
      samples.note('mb', (heapBytes() - before) / 1e6);
      checkView('the snapshot', feed!.tables.flights.count, size);
      await feed!.dispose();
      feed = undefined;
    }
    return samples.medians();
  });
}

/** Updates the first rows while this process is held still, so that its follower then has a backlog. */
function writeBacklog({ connection }: ScratchSchema, rows: number, rowsACommit: number, delay: number): void {
  const sql = `do $$ begin for n in 0..${rows - 1} by ${rowsACommit} loop
    update flights set delay = ${delay} where id >= n and id < n + ${rowsACommit}; commit; end loop; end $$`;
  const script = `const client = new (require('pg').Client)(JSON.parse(process.env.CONNECTION));
    client.connect().then(() => client.query(process.argv[1])).then(() => client.end());`;
  execFileSync(process.execPath, ['-e', script, sql], {
    env: { ...process.env, CONNECTION: JSON.stringify(connection) },
  });
}

async function libraryMs(schema: ScratchSchema, rows: number, write: () => void): Promise<number> {
  const { connection, pool, name } = schema;
  await pool.query(`select pg_create_logical_replication_slot($1, 'pgoutput')`, [name]);
  const service = new LogicalReplicationService(connection, {
    acknowledge: { auto: false, timeoutSeconds: 10 },
  });
  try {
    void service.subscribe(new PgoutputPlugin({ protoVersion: 1, publicationNames: [name] }), name);
    await service.waitFor('start');
    await sleep(200);
    const done = new Promise<void>((resolve) =>
      service.on(
        'data',
        (_: string, { tag }: Pgoutput.Message) => void (tag === 'update' && --rows === 0 && resolve()),
      ),
    );
    write();
    return await timed(() => done);
  } finally {
    await service.stop();
    await pool.query(
      'select pg_terminate_backend(active_pid, 5000) from pg_replication_slots where slot_name = $1',
      [name],
    );
    await pool.query('select pg_drop_replication_slot($1)', [name]);
  }
}

/** Rows a second, for commits of one row and of 1,000; and the time from a commit to a client's window. */
export function following(size: number, rounds: number): Promise<Record<string, number>> {
  return withFlights(size, async (schema) => {
    const samples = new Samples();
    let delay = 10_000;
    for (let round = 0; round < rounds; round++) {
      for (const [rowsACommit, rows] of [
        [1, size / 4],
        [1000, size],
      ]) {
        const write = (): void => writeBacklog(schema, rows, rowsACommit, ++delay);
        samples.note(`library ${rowsACommit}`, (1000 * (await libraryMs(schema, rows, write))) / rows);
        await using feed = await follow(schema);
        await sleep(200);
        write();
        const { flights } = feed.tables;
        const ms = await timed(async () => {
          while (flights.get(rows - 1)!.delay !== delay) await sleep(1);
        });
        samples.note(`ours ${rowsACommit}`, (1000 * ms) / rows);
        checkView('the feed', flights.items.filter((row) => row.delay === delay).length, rows);
      }
    }
    return { ...samples.medians(), ...(await latency(schema, size / 100, delay)) };
  });
}

async function latency(
  schema: ScratchSchema,
  commits: number,
  delay: number,
): Promise<Record<string, number>> {
  await using feed = await follow(schema);
  const views = { latest: () => feed.tables.flights.connect().pipe(top(40, byDelayThenId)) };
  using server = serveViews(views);
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(
    sockets.on('connection', (socket) => server.accept(socket)),
    'listening',
  );
  using remote = connectViews<typeof views>(
    () => new WebSocket(`ws://127.0.0.1:${(sockets.address() as AddressInfo).port}`),
  );
  const window = remote.view('latest').pipe(toCollection(), share({ resetOnRefCountZero: false }));
  await firstValueFrom(window);
  const writer = await schema.pool.connect();
  const [times, waits]: number[][] = [[], []];
  for (let id = 0; id < commits; id++) {
    await writer.query(`begin; update flights set delay = ${++delay} where id = ${id}`);
    const shown = firstValueFrom(window.pipe(filter(([first]) => first.id === id)));
    times.push(await timed(() => Promise.all([writer.query('commit'), shown])));
    await sleep(2);
    waits.push(await timed(feed.caughtUp));
    await sleep(2);
  }
  writer.release();
  return { medianMs: quantile(times, 0.5), p99Ms: quantile(times, 0.99), caughtUpMs: quantile(waits, 0.5) };
}
