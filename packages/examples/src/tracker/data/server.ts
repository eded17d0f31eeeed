// It has no sign-in: whoever can open the page may read and edit every issue.
import { followTables } from 'deltaset/postgres';
import { serveViews } from 'deltaset/remote';
import { Pool } from 'pg';
import { WebSocketServer } from 'ws';
import { Ask, Changes, type Issue, type Named } from './model.js';
import { viewsOf } from './views.js';

const { PUBLICATION: publication = 'tracker', ORIGIN = 'http://localhost:5173', PORT = 8787 } = process.env;
const connection = { connectionString: process.env.DATABASE_URL };
const [issues, named] = [{ keyOf: (row: Issue) => row.id }, { keyOf: (row: Named) => row.id }];
const feed = followTables({ connection, publication, tables: { issues, users: named, labels: named } });
await feed.ready;

const pool = new Pool(connection).on('error', console.error);
const UPDATE = `update issues set (title, status, priority, assignee, labels) =
  (select title, status, priority, assignee, labels from jsonb_populate_record(issues, change.fields))
  from jsonb_to_recordset($1) as change (key int, fields jsonb) where id = change.key`;
const run = (all: Changes): Promise<void> =>
  pool.query(UPDATE, [JSON.stringify(all)]).then(() => feed.caughtUp());

const opens = Object.entries(viewsOf(feed.tables.issues, feed.tables.users, feed.tables.labels));
const views = Object.fromEntries(opens.map(([name, open]) => [name, { args: Ask, open }]));
const server = serveViews(views, { actions: { save: { args: Changes, run } }, maxViews: 20 });
const verifyClient = ({ origin }: { origin: string }): boolean => origin === ORIGIN;
const sockets = new WebSocketServer({ host: '127.0.0.1', port: +PORT, maxPayload: 4_000_000, verifyClient });
sockets.on('connection', (socket) => server.accept(socket)).on('listening', () => console.log('Listening'));
