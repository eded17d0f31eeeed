import type { Pool } from 'pg';
import { z } from 'zod';

const CHANGES = z
  .array(z.object({ type: z.literal('update'), key: z.int(), fields: z.strictObject({ delay: z.int32() }) }))
  .max(100);

export type FlightActions = {
  save: { args: typeof CHANGES; run(changes: z.infer<typeof CHANGES>): Promise<void> };
};

/** The table's own constraint refuses a delay that is out of range. */
export function flightActions(pool: Pool, feed: { caughtUp(): Promise<void> }): FlightActions {
  return {
    save: {
      args: CHANGES,
      async run(changes) {
        await pool.query(
          `update flights set delay = given.delay from json_populate_recordset(null::flights, $1) given
           where flights.id = given.id`,
          [JSON.stringify(changes.map(({ key, fields }) => ({ id: key, delay: fields.delay })))],
        );
        await feed.caughtUp();
      },
    },
  };
}
