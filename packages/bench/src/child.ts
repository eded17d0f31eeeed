// Runs one measurement in a process of its own.
import { nextTurn } from './turns.js';

const SUITES = {
  workload: async () => (await import('./suites/workload.js')).workload,
  growth: async () => (await import('./suites/growth.js')).growth,
  actions: async () => (await import('./suites/actions.js')).actions,
  manyWindows: async () => (await import('./suites/views.js')).manyWindows,
  groupLoad: async () => (await import('./suites/views.js')).groupLoad,
  footprint: async () => (await import('./suites/views.js')).footprint,
  parents: async () => (await import('./suites/parents.js')).parents,
  indexQueries: async () => (await import('./indexed/queries.js')).indexQueries,
  firstQueries: async () => (await import('./indexed/queries.js')).firstQueries,
  indexEdits: async () => (await import('./indexed/edits.js')).indexEdits,
  indexFootprint: async () => (await import('./indexed/edits.js')).indexFootprint,
  manyViews: async () => (await import('./indexed/many-views.js')).manyViews,
  dashboard: async () => (await import('./analytics/actions.js')).dashboard,
  groupedTable: async () => (await import('./analytics/actions.js')).groupedTable,
  totalsEdits: async () => (await import('./analytics/edits.js')).totalsEdits,
  idleWrites: async () => (await import('./suites/writes.js')).idleWrites,
  pendingWrites: async () => (await import('./suites/writes.js')).pendingWrites,
  loading: async () => (await import('./store/loading.js')).loading,
  churn: async () => (await import('./store/loading.js')).churn,
  storage: async () => (await import('./store/storage.js')).storage,
  grouped: async () => (await import('./suites/grouped.js')).grouped,
  frames: async () => (await import('./suites/frames.js')).frames,
  demo: async () => (await import('./suites/demo.js')).demo,
  worker: async () => (await import('./suites/demo.js')).worker,
  remote: async () => (await import('./suites/remote.js')).remote,
  crowd: async () => (await import('./crowd/crowd.js')).crowd,
  audience: async () => (await import('./audience/audience.js')).audience,
  snapshot: async () => (await import('./suites/postgres.js')).snapshot,
  following: async () => (await import('./suites/postgres.js')).following,
  small: async () => (await import('./suites/small.js')).small,
};

export type Suites = { [Name in keyof typeof SUITES]: Awaited<ReturnType<(typeof SUITES)[Name]>> };

const [name, ...args] = JSON.parse(process.argv[2]) as [keyof Suites, ...unknown[]];
const suite = (await SUITES[name]()) as (...args: unknown[]) => unknown;
await nextTurn();
const figures = await suite(...args);
// A peer may leave timers behind, so the process is ended from outside, or here when it was started by hand.
if (process.send) process.send(figures);
else process.stdout.write(JSON.stringify(figures), () => process.exit(0));
