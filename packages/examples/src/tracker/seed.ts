// Makes the tracker's tables in DATABASE_URL, and fills them with the generated rows.
import { Client, escapeIdentifier } from 'pg';
import { ISSUES, LABELS, USERS } from './sample.js';

const client = new Client({ connectionString: process.env.DATABASE_URL });
await client.connect();
await client.query(`
  begin;
  create table users (id int primary key, name text not null);
  create table labels (id int primary key, name text not null);
  create table issues (id int primary key, title text not null, status text not null, priority int not null,
    assignee int references users, labels int[] not null);
  create publication ${escapeIdentifier(process.env.PUBLICATION ?? 'tracker')} for table users, labels, issues`);
for (const [table, rows] of Object.entries({ users: USERS, labels: LABELS, issues: ISSUES }))
  await client.query(`insert into ${table} select * from json_populate_recordset(null::${table}, $1)`, [
    JSON.stringify(rows),
  ]);
await client.query('commit');
await client.end();
