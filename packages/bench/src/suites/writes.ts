import {
  type CacheChangeSet,
  SourceCache,
  type Writes,
  asObservableList,
  createWrites,
  virtualize,
  withWrites,
} from 'deltaset';
import type { Observable } from 'rxjs';
import { loadRows } from '../data.js';
import { Samples, checkView, heapBytes } from '../measure.js';
import { type Row, byDelayThenId, randomFrom } from '../rows.js';

const EDITS = 20_000;
const WRITES = 500;

type Shown = ReturnType<typeof asObservableList<Row>>;

const windowOf = (rows: Observable<CacheChangeSet<Row, string>>): Shown =>
  asObservableList(rows.pipe(virtualize({ offset: 0, size: 40 }, byDelayThenId)));

/** Writes that wait until `confirmAll`. */
function heldWrites(): [Writes<Row, string>, confirmAll: () => void] {
  const confirms: (() => void)[] = [];
  const save = (_: unknown, { confirm }: { confirm(): void }): Promise<never> =>
    new Promise(() => confirms.push(confirm));
  return [
    createWrites({ keyOf: (row: Row) => row.key, save }),
    () => confirms.splice(0).forEach((confirm) => confirm()),
  ];
}

function microsEach(count: number, action: () => void): number {
  const start = performance.now();
  action();
  return (1000 * (performance.now() - start)) / count;
}

/** An edit under a window, with and without `withWrites`, and the bytes a row that it takes. */
export function idleWrites(size: number, rounds: number): Record<string, number> {
  const [rows, samples, random] = [loadRows(size), new Samples(), randomFrom(5)];
  const [plain, under] = [0, 1].map(() => new SourceCache((row: Row) => row.key, rows));
  const start = heapBytes();
  const views = [windowOf(plain.connect())];
  const middle = heapBytes();
  views.push(windowOf(under.connect().pipe(withWrites(heldWrites()[0]))));
  const bytes = (heapBytes() - 2 * middle + start) / size;
  for (let round = 0; round < 3 * rounds; round++) {
    const edits = Array.from({ length: EDITS }, () => ({
      ...rows[random(size)],
      delay: rows[random(size)].delay,
    }));
    const sides = Object.entries({ plain, under });
    for (const [name, source] of round % 2 ? sides : sides.reverse())
      samples.note(
        name,
        microsEach(EDITS, () => edits.forEach((row) => source.addOrUpdate(row))),
      );
  }
  checkView('the window under no writes', views[1].items, views[0].items);
  return { ...samples.medians(), bytes };
}

/** Showing a write, and dropping it: at two sizes, and beside others that are pending. */
export function pendingWrites(size: number, rounds: number): Record<string, number> {
  const [samples, random] = [new Samples(), randomFrom(7)];
  // A second write to a row would wait for the first, and so miss `confirmAll`.
  const crowd = Math.min(1000, size - WRITES);
  const sides = Object.entries({ usual: [size, 0], large: [10 * size, 0], crowded: [size, crowd] }).map(
    ([name, [count, others]]) => {
      const rows = loadRows(count);
      const [writes, confirmAll] = heldWrites();
      const view = windowOf(new SourceCache((row: Row) => row.key, rows).connect().pipe(withWrites(writes)));
      return { name, rows, others, writes, confirmAll, view, before: view.items };
    },
  );
  for (let round = 0; round < 10 * rounds; round++) {
    for (const { name, rows, others, writes, confirmAll, view, before } of sides) {
      const first = random(rows.length);
      const delay = (from: number, count: number): void => {
        for (let i = from; i < from + count; i++)
          void writes.update(rows[(first + i) % rows.length], (row) => void (row.delay += 1));
      };
      delay(0, others);
      samples.note(
        `show ${name}`,
        microsEach(WRITES, () => delay(others, WRITES)),
      );
      samples.note(`drop ${name}`, microsEach(others + WRITES, confirmAll));
      checkView('the window after its writes', [view.items, writes.pending.count], [before, 0]);
    }
  }
  return samples.medians();
}
