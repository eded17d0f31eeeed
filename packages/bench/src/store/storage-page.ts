// Runs in the browser. Each function is called on a page that has just been loaded.
import { SourceCache } from 'deltaset';
import { type Store, type StoreStorage, type Table, createStore, indexedDbStorage } from 'deltaset/store';
import { firstValueFrom } from 'rxjs';
import { randomFrom } from '../rows.js';
import { type Versioned, keyOf } from './tables.js';

const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** A store on watched storage. Without `rows` it has no network. */
function open(
  name: string,
  rows?: Versioned[],
): {
  flights: Table<Versioned, string>;
  receive(rows: Versioned[]): void;
  untilQuiet(): Promise<void>;
} {
  const storage = indexedDbStorage(name);
  let [underWay, lastAt] = [0, performance.now()];
  const commit: StoreStorage['commit'] = (change) => {
    underWay++;
    return storage.commit(change).finally(() => ([underWay, lastAt] = [underWay - 1, performance.now()]));
  };
  const store = storeOn({ ...storage, commit }, rows);
  return {
    flights: store.tables.flights,
    receive: (changed) => store.receive({ flights: { changed } }),
    async untilQuiet() {
      do await pause(300);
      while (underWay > 0 || performance.now() - lastAt < 300);
    },
  };
}

function storeOn(
  storage: StoreStorage,
  rows?: Versioned[],
): Store<{ flights: Versioned }, { flights: string }> {
  return createStore({
    tables: {
      flights: {
        keyOf: (row: Versioned) => row.key,
        versionOf: (row) => row.version,
        load: () => (rows ? { rows } : new Promise<never>(() => {})),
      },
    },
    save() {},
    onError: (error) => reportError(error),
    storage,
  });
}

/** The longest time for which a chain of timers was kept waiting while `work` ran. */
async function longestTask(work: () => Promise<void>): Promise<number> {
  let [longest, last] = [0, performance.now()];
  const timer = setInterval(
    () => ([longest, last] = [Math.max(longest, performance.now() - last), performance.now()]),
  );
  await work();
  clearInterval(timer);
  return longest;
}

const rowsOf = async (url: string): Promise<Versioned[]> => (await fetch(url)).json() as Promise<Versioned[]>;

/** Loads rows, and gives the longest task while they are stored. */
export async function firstStart(url: string): Promise<number> {
  const { flights, untilQuiet } = open(url, await rowsOf(url));
  await firstValueFrom(flights.connect());
  return longestTask(untilQuiet);
}

export async function secondStart(url: string): Promise<{ ms: number; count: number }> {
  const start = performance.now();
  const { changes } = await firstValueFrom(open(url).flights.connect());
  return { ms: performance.now() - start, count: changes.length };
}

export async function parseAndLoad(url: string): Promise<{ ms: number; count: number }> {
  const json = await (await fetch(url)).text();
  const start = performance.now();
  const { changes } = await firstValueFrom(new SourceCache(keyOf, JSON.parse(json) as Versioned[]).connect());
  return { ms: performance.now() - start, count: changes.length };
}

/** The milliseconds from each of some writes until it is stored, saved and confirmed. */
export async function writes(url: string): Promise<number[]> {
  const { flights, untilQuiet } = open(url);
  await firstValueFrom(flights.connect());
  await untilQuiet();
  const times: number[] = [];
  for (const key of flights.keys().slice(0, 10)) {
    const start = performance.now();
    for (let delay = 0; delay < 20; delay++) await flights.patch(key, { delay });
    times.push((performance.now() - start) / 20);
  }
  await untilQuiet();
  return times;
}

/** Pushes edits, a hundred in a task, and gives the longest task while they are stored and their log is folded. */
export async function pushes(url: string, count: number): Promise<number> {
  const { flights, receive, untilQuiet } = open(url);
  await firstValueFrom(flights.connect());
  const [keys, random] = [flights.keys(), randomFrom(9)];
  const edited = (): Versioned => {
    const row = flights.get(keys[random(keys.length)])!;
    return { ...row, delay: row.delay + 1, version: row.version + 1 };
  };
  await untilQuiet();
  return longestTask(async () => {
    for (let done = 0; done < count; done += 100) {
      receive(Array.from({ length: 100 }, edited));
      await pause(5);
    }
    await untilQuiet();
  });
}

/** The length, as JSON, of the records that are in use. */
export async function bytesInUse(url: string): Promise<number> {
  const storage = indexedDbStorage(url);
  const areas = ['writes', 'snapshots/flights', 'chunks/flights', 'log/flights'];
  const numbers = await Promise.all(areas.map((area) => storage.list(area, 0)));
  return JSON.stringify(await storage.get(numbers.flat())).length;
}

/** What the browser counts, which includes removed records until it compacts its files. */
export const bytesStored = async (): Promise<number> => (await navigator.storage.estimate()).usage!;
