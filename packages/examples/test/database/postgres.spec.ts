import { connectViews } from 'deltaset/remote';
import { record } from 'deltaset/testing';
import { expect, it } from 'vitest';
import { database, until } from '../../../postgres/test/support/database.js';
import { serveFlights } from '../../src/recipes/postgres.js';

it('takes a committed row to a window', async () => {
  const db = await database(
    'create table flights (id int primary key, delay int); create publication LIVE for table flights',
  );
  const [server, feed] = await serveFlights(db.connection, db.name);
  await using _ = feed;
  const { port1, port2 } = new MessageChannel();
  server.accept(port1);
  using remote = connectViews(() => port2);
  const rows = record(remote.index('flights').window({ orderBy: [{ delay: 'desc' }], size: 1 }));
  await db.sql('insert into flights values (1, 5), (2, 9)');
  await until(() => expect(rows.items).toEqual([{ id: 2, delay: 9 }]));
});
