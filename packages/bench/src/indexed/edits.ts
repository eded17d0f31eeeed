import { SourceCache, asObservableList, filter, virtualize } from 'deltaset';
import { Samples, checkView, heapBytes, median, milliseconds, timeEach } from '../measure.js';
import { randomFrom } from '../rows.js';
import { WINDOW } from '../tables/table.js';
import { type NotedRow, ROWS_AN_OWNER, editsOf, indexOf, loadNotedRows } from './data.js';
import {
  ALL,
  type Question,
  byDelay,
  inCodes,
  inNotes,
  newScan,
  ofOwner,
  openWindow,
  typedInto,
} from './windows.js';

/** What is measured outlives the measurement, so that nothing else counts in a difference between heap sizes. */
export let held: unknown[];

const sourceOf = (rows: NotedRow[]): SourceCache<NotedRow, string> =>
  new SourceCache((row: NotedRow) => row.key, rows);

export function differentSearches(rows: readonly NotedRow[], count: number): string[] {
  const [texts, random] = [new Set<string>(), randomFrom(5)];
  while (texts.size < count) texts.add(typedInto(rows, 2 + random(5), random));
  return [...texts];
}

/** One edit under views of an index, and under one ordinary window, by turns, in microseconds. */
export function indexEdits(size: number, rounds: number): Record<string, number> {
  const [rows, random, samples, scan] = [loadNotedRows(size), randomFrom(1), new Samples(), newScan()];
  const cases: Record<string, Question[]> = {
    ordinary: [],
    one: [inCodes('')],
    owners: Array.from({ length: size / ROWS_AN_OWNER }, (_, owner) => ofOwner(owner)),
    searches: differentSearches(rows, size / 200).map(inNotes),
  };
  const sides = Object.entries(cases).map(([name, questions]) => {
    const source = sourceOf(rows);
    const index = questions.length > 0 ? indexOf(source) : undefined;
    if (!index)
      asObservableList(
        source.connect().pipe(filter(inCodes('').test), virtualize({ offset: 0, size: WINDOW }, byDelay)),
      );
    return { name, source, questions, views: questions.map((question) => openWindow(index!, question)) };
  });
  for (let round = 0; round < rounds; round++) {
    const edits = editsOf(rows, size / 20, random);
    for (const { name, source } of sides)
      samples.note(name, median(timeEach(edits.length, Infinity, (i) => source.addOrUpdate(edits[i])).times));
    for (const row of edits) rows[row.id] = row;
  }
  for (const { name, views, questions } of sides) {
    const step = Math.ceil(views.length / 100);
    for (let i = 0; i < views.length; i += step)
      checkView(`${name} ${i}`, views[i].read(), scan(rows, questions[i]));
  }
  return samples.medians();
}

/** Memory, and the costs that must not follow the size. */
export function indexFootprint(size: number): Record<string, number> {
  const [rows, random, scan] = [loadNotedRows(size), randomFrom(1), newScan()];
  const [source, edits] = [sourceOf(rows), editsOf(rows, Math.min(size, 50_000), random)];
  const owners = Array.from({ length: Math.min(size / ROWS_AN_OWNER, 2000) }, (_, owner) => ofOwner(owner));
  const figures: Record<string, number> = {};
  let before = heapBytes();
  const noteBytes = (name: string, count: number): void =>
    void (figures[name] = -(before - (before = heapBytes())) / count);
  const index = indexOf(source);
  held = [rows, edits, index];
  noteBytes('index', size);
  const firsts = { delay: ALL, origin: inCodes('s'), owner: owners[0], note: inNotes('the') };
  for (const [field, question] of Object.entries(firsts)) {
    // A field's dictionary is made for its second equality.
    for (const each of [question, question]) openWindow(index, each).close();
    noteBytes(field, size);
  }
  const views: ReturnType<typeof openWindow>[] = [];
  figures.openUs =
    1000 * median(owners.map((question) => milliseconds(() => views.push(openWindow(index, question)))));
  noteBytes('view', owners.length);
  for (const view of views) view.close();
  const view = openWindow(index, ALL);
  figures.editUs = median(timeEach(edits.length, Infinity, (i) => source.addOrUpdate(edits[i])).times);
  for (const row of edits) rows[row.id] = row;
  checkView(`${size} rows`, view.read(), scan(rows, ALL));
  return figures;
}
