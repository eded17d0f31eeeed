import { type Contender, type Workload, byCode } from '../contenders/contender.js';
import { recompute } from '../contenders/recompute.js';
import { type Airport, loadAirports, loadRows } from '../data.js';
import { loadPeer } from '../peers.js';
import { type Row, fresh, randomFrom, redelayed } from '../rows.js';
import { checkView, heapBytes, median, quantile, timeEach } from '../measure.js';
import { nextTurn } from '../turns.js';

const [TURNS, WARM_UP_TURNS, TURN_MS] = [12, 2, 150];

/** Loaded on demand, so that a process holds one contender's code only. */
const CONTENDERS = {
  deltaset: () => import('../contenders/deltaset.js'),
  'deltaset, integer keys': async () => ({
    start: (await import('../contenders/deltaset.js')).startWithIntegerKeys,
  }),
  'deltaset, inspected': async () => {
    (await import('deltaset/inspect')).inspect();
    return import('../contenders/deltaset.js');
  },
  'hand-written': () => import('../contenders/hand-written.js'),
  'db-ivm': () => loadPeer<{ start: Contender }>('db-ivm'),
  'TanStack DB': () => loadPeer<{ start: Contender }>('tanstack-db'),
  MobX: () => loadPeer<{ start: Contender }>('mobx'),
  'the scan': () => import('../contenders/scan.js'),
  recompute: () => import('../contenders/recompute.js'),
} satisfies Record<string, () => Promise<{ start: Contender }>>;

export type ContenderName = keyof typeof CONTENDERS;
export const CONTENDER_NAMES = Object.keys(CONTENDERS) as ContenderName[];

export type WorkloadResult = Record<'loadMs' | 'medianUs' | 'p99Us' | 'bytesPerRow', number>;

/** The data outlives the contender, so that it counts in no difference between heap sizes. */
export let data: { rows: Row[]; airports: Airport[]; edits: Row[] };

export async function workload(name: ContenderName, query: Workload, size: number): Promise<WorkloadResult> {
  const { start } = await CONTENDERS[name]();
  const [rows, random] = [loadRows(size), randomFrom(1)];
  data = {
    rows,
    airports: loadAirports(),
    edits: fresh(rows.map(() => redelayed(rows, random(size), random))),
  };
  // The text that the rows were parsed from is garbage once this turn is over.
  await nextTurn();
  const baseline = heapBytes();
  const { airports, edits } = data;
  const began = performance.now();
  const running = await start(query, rows, airports);
  const loadMs = performance.now() - began;
  heapBytes();
  let times: number[] = [];
  let calls = 0;
  for (let turn = 0; turn < TURNS; turn++) {
    await nextTurn();
    const slice = timeEach(Math.floor(edits.length / TURNS), TURN_MS, (i) => running.edit(edits[calls + i]));
    calls += slice.calls;
    if (turn >= WARM_UP_TURNS) times = times.concat(slice.times);
  }
  const speed = {
    loadMs,
    medianUs: median(times),
    p99Us: quantile(times, 0.99),
  };
  times.length = 0;
  const figures = { ...speed, bytesPerRow: (heapBytes() - baseline) / size };

  const final = [...rows];
  for (const row of edits.slice(0, calls)) final[row.id] = row;
  checkView(`${name}, ${query}`, running.read(), recompute(query, final, byCode(airports)));
  running.dispose?.();
  return figures;
}
