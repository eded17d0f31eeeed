import { SourceCache, asObservableCache, countBy } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import { Samples, checkView, milliseconds, sweepYoung } from '../measure.js';
import { randomFrom } from '../rows.js';
import { type NotedRow, ROWS_AN_OWNER, editsOf, indexOf, loadNotedRows } from './data.js';
import {
  ALL,
  type Question,
  type Result,
  inCodes,
  inNotes,
  newScan,
  ofOwner,
  openWindow,
  typedInto,
} from './windows.js';

const FACETS = ['origin', 'distance', 'labels'] as const;
/** Each round asks each kind of question this often. */
const REPEATS = 16;

function questionsFor(
  rows: NotedRow[],
  random: (below: number) => number,
): Record<string, (n: number) => Question> {
  const anOrigin = (): string => rows[random(rows.length)].origin;
  return {
    open() {
      const least = random(300);
      return { where: { distance: { gt: least } }, test: (row) => row.distance > least };
    },
    codes: (n) =>
      inCodes(
        anOrigin()
          .slice(0, 1 + (n % 2))
          .toLowerCase(),
      ),
    letter: () => inNotes(typedInto(rows, 1, random)),
    pair: () => inNotes(typedInto(rows, 2, random)),
    word: (n) => inNotes(typedInto(rows, 3 + (n % 3), random)),
    ranges() {
      const [origins, near, late] = [
        new Set(Array.from({ length: 10 }, anOrigin)),
        200 + random(400),
        random(20),
      ];
      return {
        where: {
          origin: { in: [...origins] },
          distance: { gte: near, lt: near + 1000 },
          delay: { gt: late },
        },
        test: (row) =>
          row.delay > late && row.distance >= near && row.distance < near + 1000 && origins.has(row.origin),
      };
    },
    order(n) {
      const sign = n % 2 ? 1 : -1;
      const compare: Question['compare'] = (a, b) =>
        sign * (a.distance - b.distance) || (a.key < b.key ? -1 : 1);
      return { ...ALL, orderBy: [{ distance: sign > 0 ? 'asc' : 'desc' }], compare };
    },
    owner: () => ofOwner(random(rows.length / ROWS_AN_OWNER)),
  };
}

/** Queries on a warm index, each beside the scan, in milliseconds. */
export function indexQueries(size: number, rounds: number): Record<string, number> {
  const [rows, random, samples] = [loadNotedRows(size), randomFrom(1), new Samples()];
  const source = new SourceCache((row: NotedRow) => row.key, rows);
  const index = indexOf(source);
  /** Each side answers some questions in its turn, with the same edits between them. */
  const compare = <V>(
    name: string,
    isWarm: boolean,
    questions: Question[],
    live: (question: Question) => V,
    plain: (question: Question) => V,
    after = (): void => {},
  ): void => {
    const edits = questions.map(() => editsOf(rows, 10, random));
    const turn = (side: string, edit: (row: NotedRow) => void, answer: (question: Question) => V): V[] => {
      sweepYoung();
      return questions.map((question, n) => {
        let result!: V;
        edits[n].forEach(edit);
        const ms = milliseconds(() => (result = answer(question)));
        if (isWarm) samples.note(`${name}|${side}`, ms);
        if (side === 'live') after();
        return result;
      });
    };
    checkView(
      name,
      turn('live', (row) => source.addOrUpdate(row), live),
      turn('plain', (row) => (rows[row.id] = row), plain),
    );
  };
  const some = (next: (n: number) => Question, length = REPEATS): Question[] =>
    Array.from({ length }, (_, n) => next(n));

  const steered = openWindow(index, ALL);
  // As on a server that has been up for a while, the code that opens a view is compiled.
  for (let n = 0; n < size / 40; n++) openWindow(index, ofOwner(random(size / ROWS_AN_OWNER))).close();
  const kinds = Object.entries(questionsFor(rows, random)).map(([name, next]) => ({
    name,
    next,
    scan: newScan(),
  }));
  for (let round = 0; round <= rounds; round++) {
    for (const { name, next, scan } of kinds) {
      let view = steered;
      const live = (question: Question): Result => {
        if (name === 'open' || name === 'owner') view = openWindow(index, question);
        else view.ask(question);
        return view.read();
      };
      const plain = (question: Question): Result => scan(rows, question);
      const reset = (): void => (view === steered ? view.ask(ALL) : view.close());
      compare(name, round > 0, some(next), live, plain, reset);
      // A turn of one question finds the processor's caches emptied by the scan.
      if (name === 'owner') compare('cold owner', round > 0, some(next, 1), live, plain, reset);
    }
  }
  steered.close();

  const where = new BehaviorSubject(ALL.where);
  const facets = FACETS.map((field) => asObservableCache(index.countBy(field, where)));
  const mapOf = (counts: Iterable<{ key: unknown; count: number }>): Map<unknown, number> =>
    new Map(Array.from(counts, ({ key, count }) => [key, count]));
  for (let round = 0; round <= rounds; round++) {
    const live = (question: Question): Map<unknown, number>[] => (
      where.next(question.where),
      facets.map(mapOf)
    );
    compare(
      'facets',
      round > 0,
      some(kinds[1].next),
      live,
      (question) => countFacets(rows, question),
      () => where.next(ALL.where),
    );
  }
  for (const facet of facets) facet.dispose();
  for (let round = 0; round <= rounds; round++) {
    const live = (): Map<unknown, number> => {
      using counts = asObservableCache(source.connect().pipe(countBy((row) => row.origin)));
      return mapOf(counts);
    };
    compare('countBy', round > 0, [ALL], live, () => countOrigins(rows));
  }
  return samples.medians();
}

function countFacets(rows: readonly NotedRow[], { test }: Question): Map<unknown, number>[] {
  const [origins, distances, labels] = FACETS.map(() => new Map<unknown, number>());
  for (const row of rows) {
    if (!test(row)) continue;
    origins.set(row.origin, (origins.get(row.origin) ?? 0) + 1);
    distances.set(row.distance, (distances.get(row.distance) ?? 0) + 1);
    for (const label of row.labels) labels.set(label, (labels.get(label) ?? 0) + 1);
  }
  return [origins, distances, labels];
}

function countOrigins(rows: readonly NotedRow[]): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (const { origin } of rows) counts.set(origin, (counts.get(origin) ?? 0) + 1);
  return counts;
}

/** The first query on each kind of field of a new index, beside the scan, in milliseconds. */
export function firstQueries(size: number, rounds: number): Record<string, number> {
  const [rows, random, samples] = [loadNotedRows(size), randomFrom(1), new Samples()];
  const source = new SourceCache((row: NotedRow) => row.key, rows);
  const questions = questionsFor(rows, random);
  const scans = ['order', 'open', 'codes', 'owner', 'second owner', 'word'].map((name) => ({
    name,
    scan: newScan(),
  }));
  for (let round = 0; round < rounds; round++) {
    const index = indexOf(source);
    for (const { name, scan } of scans) {
      // The first brings in the field that the others are sorted by.
      const question = name === 'order' ? ALL : questions[name.replace('second ', '')](0);
      let [expected, shown] = [scan(rows, question), scan(rows, question)];
      samples.note(
        `${name}|plain`,
        milliseconds(() => (expected = scan(rows, question))),
      );
      samples.note(
        `${name}|live`,
        milliseconds(() => (shown = openWindow(index, question).read())),
      );
      checkView(name, shown, expected);
    }
    index.dispose();
  }
  return samples.medians();
}
