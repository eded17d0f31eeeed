import { setTimeout as sleep } from 'node:timers/promises';
import { parseAirports } from '../data/airport.js';
import { CREDIT, type FlightRecord } from '../data/flight.js';
import { readDataset } from '../data/read-dataset.js';
import { Board } from './board.js';
import { wrongViews } from './check.js';
import { render } from './render.js';

const PER_STEP = 200;
const ON_BOARD = 5000;
const STEPS_PER_TOGGLE = 25;
const STEP_MS = 90;

const { stdout } = process;
// A reader such as `head` may close the pipe early.
stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

const records = JSON.parse(readDataset('flights-20k.json')) as FlightRecord[];
const flights = records.map((record, id) => ({ ...record, id }));
const board = new Board(parseAirports(readDataset('airports.csv')));

for (let start = 0, step = 0; start < flights.length; start += PER_STEP, step++) {
  if (step > 0 && step % STEPS_PER_TOGGLE === 0) board.showMore.next(!board.showMore.value);
  const arrivals = flights.slice(start, start + PER_STEP);
  board.flights.edit((cache) => {
    cache.addOrUpdateMany(arrivals);
    cache.removeMany(arrivals.map(({ id }) => id - ON_BOARD));
  });

  const lines = render(board, start + arrivals.length, flights.length);
  if (stdout.isTTY) {
    stdout.write(`\x1b[H${lines.map((line) => `${line}\x1b[K\n`).join('')}\x1b[J`);
    await sleep(STEP_MS);
  } else if ((step + 1) % STEPS_PER_TOGGLE === 0) {
    console.log(`${lines.join('\n')}\n`);
  }
}

const wrong = wrongViews(board, flights.slice(-ON_BOARD));
console.log(CREDIT);
console.log(
  wrong.length > 0 ? `WRONG: ${wrong.join(', ')}` : 'Checked: every view equals a plain recompute.',
);
process.exitCode = wrong.length > 0 ? 1 : 0;
