import type { CallInfo } from 'deltaset/remote';
import type { Pool, PoolClient } from 'pg';
import { z } from 'zod';

type User = { id: string; team: string };

// The columns that a client may write. Any other is refused.
const Fields = z.strictObject({ title: z.string().min(1).max(200), status: z.enum(['todo', 'done']) });
const key = z.uuid();
const Change = z.discriminatedUnion('type', [
  z.object({ type: z.literal('add'), key, item: z.object(Fields.shape) }),
  z.object({ type: z.literal('update'), key, fields: Fields.partial() }),
  z.object({ type: z.literal('remove'), key }),
]);
type Change = z.infer<typeof Change>;
type Save = (changes: Change[], user: User, call: CallInfo) => Promise<void>;
type Actions = { save: { args: z.ZodArray<typeof Change>; idempotent: true; run: Save } };

async function apply(db: PoolClient, change: Change, { team }: User): Promise<void> {
  const { title, status } =
    change.type === 'add' ? change.item : change.type === 'update' ? change.fields : {};
  const sql = {
    add: 'insert into issues (id, team, title, status) values ($1, $2, $3, $4)',
    update: `update issues set title = coalesce($3, title), status = coalesce($4, status)
             where id = $1 and team = $2`,
    remove: 'delete from issues where id = $1 and team = $2',
  }[change.type];
  const values = change.type === 'remove' ? [change.key, team] : [change.key, team, title, status];
  if ((await db.query(sql, values)).rowCount === 0) throw new Error('Your team has no such issue');
}

export const actionsOn = (pool: Pool, feed: { caughtUp(): Promise<void> }): Actions => ({
  save: {
    args: z.array(Change).max(1000),
    idempotent: true,
    async run(changes, user, { id }) {
      const db = await pool.connect();
      try {
        await db.query('begin');
        // A call that is sent again finds its id here, or waits until its first run has ended.
        const first = await db.query(
          'insert into calls (user_id, id) values ($1, $2) on conflict do nothing',
          [user.id, id],
        );
        if (first.rowCount === 1) for (const change of changes) await apply(db, change, user);
        await db.query('commit');
        db.release();
      } catch (error) {
        db.release(true); // which ends the transaction
        throw error;
      }
      await feed.caughtUp();
    },
  },
});
