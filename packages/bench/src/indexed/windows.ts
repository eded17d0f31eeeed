import { type OrderBy, type ScrollChangeSet, type Where, type WindowQuery, asObservableList } from 'deltaset';
import { BehaviorSubject, tap } from 'rxjs';
import { WINDOW } from '../tables/table.js';
import type { FlightIndex, NotedRow, Values } from './data.js';

export type Test = (row: NotedRow) => boolean;
export type Compare = (a: NotedRow, b: NotedRow) => number;

export interface Result {
  items: readonly NotedRow[];
  total: number;
}

/** One question, as a query and as plain code. */
export interface Question {
  where: Where<Values>;
  test: Test;
  orderBy?: OrderBy<Values>;
  compare?: Compare;
}

export const byDelay: Compare = (a, b) => b.delay - a.delay || (a.key < b.key ? -1 : 1);

/** The best plain code: one pass that counts, and keeps the best. */
function scan(rows: readonly NotedRow[], test: Test, compare: Compare, size: number): Result {
  const items: NotedRow[] = [];
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (!test(row)) continue;
    total++;
    if (items.length === size && compare(row, items[size - 1]) >= 0) continue;
    let place = Math.min(items.length, size - 1);
    for (; place > 0 && compare(row, items[place - 1]) < 0; place--) items[place] = items[place - 1];
    items[place] = row;
  }
  return { items, total };
}

/** A copy of the scan that V8 optimises apart from the others, as it would a loop written for that one question. */
export function newScan(): (rows: readonly NotedRow[], question: Question) => Result {
  const copy = new Function(`return ${scan}; // ${Math.random()}`)() as typeof scan;
  return (rows, { test, compare = byDelay }) => copy(rows, test, compare, WINDOW);
}

export const queryOf = ({ where, orderBy = [{ delay: 'desc' }] }: Question): WindowQuery<Values> => ({
  where,
  orderBy,
  size: WINDOW,
});

export interface OpenWindow {
  ask(question: Question): void;
  read(): Result;
  close(): void;
}

export function openWindow(index: FlightIndex, question: Question): OpenWindow {
  const query = new BehaviorSubject(queryOf(question));
  let total = 0;
  const view = asObservableList(
    index.window(query).pipe(tap(({ window }: ScrollChangeSet<NotedRow>) => (total = window.total))),
  );
  return {
    ask: (next) => query.next(queryOf(next)),
    read: () => ({ items: view.items, total }),
    close: () => view.dispose(),
  };
}

export const ALL: Question = { where: {}, test: () => true };
export const ofOwner = (owner: number): Question => ({
  where: { owner },
  test: (row) => row.owner === owner,
});

export function inCodes(text: string): Question {
  const capitals = text.toUpperCase();
  return { where: { origin: { contains: text } }, test: (row) => row.origin.includes(capitals) };
}

/** @param text Of small letters. */
export function inNotes(text: string): Question {
  const pattern = new RegExp(text, 'i');
  return { where: { note: { contains: text } }, test: (row) => pattern.test(row.note) };
}

/** What someone might type: the start of a word of some row's note. */
export function typedInto(
  rows: readonly NotedRow[],
  length: number,
  random: (below: number) => number,
): string {
  for (;;) {
    const words = rows[random(rows.length)].note.toLowerCase().split(' ');
    const text = words[random(words.length)].slice(0, length);
    if (/^[a-z]+$/.test(text) && text.length === length) return text;
  }
}
