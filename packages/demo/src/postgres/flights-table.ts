import type { FlightRecord } from '../data/flight.js';
import type { ScratchSchema } from './scratch-schema.js';

const ROWS_A_COMMIT = 25;
const PAUSE_MS = 50;

export async function loadFlights({ name, pool }: ScratchSchema, records: FlightRecord[]): Promise<void> {
  await pool.query(`
    create table flights (id int primary key, date text,
      delay int check (delay between -1440 and 1440), distance int, origin text, destination text);
    create publication ${name} for table flights`);
  await pool.query('insert into flights select * from json_populate_recordset(null::flights, $1)', [
    JSON.stringify(records.map((record, id) => ({ id, ...record }))),
  ]);
}

/** Gives random flights the real delays of others, and nudges one of the latest, until the result is called. */
export function startWriter({ pool }: ScratchSchema, records: FlightRecord[]): () => void {
  const random = (): number => Math.floor(Math.random() * records.length);
  const write = async (): Promise<void> => {
    const changes = Array.from({ length: ROWS_A_COMMIT }, () => ({
      id: random(),
      delay: records[random()].delay,
    }));
    await pool.query(
      `update flights set delay = given.delay from json_populate_recordset(null::flights, $1) given
       where flights.id = given.id`,
      [JSON.stringify(changes)],
    );
    await pool.query(
      'update flights set delay = least(delay + $2, 1440) where id = (select id from flights order by delay desc offset $1 limit 1)',
      [random() % 200, (random() % 7) - 3],
    );
  };
  let isWriting = false;
  const timer = setInterval(() => {
    if (isWriting) return;
    isWriting = true;
    write()
      .catch(({ message }) => pool.ending || console.error(`The writer: ${message}`))
      .finally(() => (isWriting = false));
  }, PAUSE_MS);
  return () => clearInterval(timer);
}
