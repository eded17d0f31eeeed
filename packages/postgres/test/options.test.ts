import { followTables } from 'deltaset/postgres';
import { Pool } from 'pg';
import { expect, it } from 'vitest';

const good = { connection: 'postgres://127.0.0.1:1', publication: 'live', tables: { t: { keyOf: () => 1 } } };

it.each([
  [{ connection: new Pool() }, /not a Client or a Pool/],
  [{ publication: undefined }, /publication must be a name/],
  [{ tables: {} }, /tables must name at least one/],
  [{ tables: ['flights'] }, /needs a function keyOf/],
  [{ checkMs: 0 }, /checkMs must be a number above 0/],
  [{ slot: 'mine' }, /there is no option slot/],
])('refuses wrong options before it connects (%#)', (options, message) => {
  expect(() => followTables({ ...good, ...options })).toThrow(message);
});
