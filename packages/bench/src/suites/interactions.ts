import { type Comparer, SourceCache, asObservableList, filter, virtualize } from 'deltaset';
import { BehaviorSubject } from 'rxjs';
import { loadRows } from '../data.js';
import { type Row, byDelayThenId, randomFrom, redelayed } from '../rows.js';
import { checkView, median, milliseconds } from '../measure.js';

const WINDOW = 40;
const ROUNDS = 5;
const searchFor =
  (text: string) =>
  (row: Row): boolean =>
    row.origin.toLowerCase().includes(text);
const COLUMNS: Comparer<Row>[] = [
  (a, b) => a.distance - b.distance || a.id - b.id,
  (a, b) => (a.origin < b.origin ? -1 : a.origin > b.origin ? 1 : a.id - b.id),
  byDelayThenId,
];

/** What a person does to a searchable, sortable, scrolling table: each action live, and as a plain recompute. */
export function interactions(size: number): Record<string, number> {
  const [rows, random] = [loadRows(size), randomFrom(1)];
  const source = new SourceCache((row: Row) => row.id, rows);
  const search = new BehaviorSubject(searchFor(''));
  const order = new BehaviorSubject(byDelayThenId);
  const request = new BehaviorSubject({ offset: 0, size: WINDOW });
  const view = asObservableList(source.connect().pipe(filter(search), virtualize(request, order)));

  const samples = new Map<string, number[]>();
  const note = (name: string, ms: number): void => void samples.set(name, [...(samples.get(name) ?? []), ms]);
  const act = (name: string, action: () => void): void => {
    note(`${name}|live`, milliseconds(action));
    const { offset } = request.value;
    let plain: Row[] = [];
    note(
      `${name}|plain`,
      milliseconds(
        () =>
          (plain = rows
            .filter(search.value)
            .sort(order.value)
            .slice(offset, offset + WINDOW)),
      ),
    );
    checkView(name, view.items, plain);
  };
  const editing = (name: string, ids: number[]): void => {
    const edits = ids.map((id) => redelayed(rows, id, random));
    for (const row of edits) rows[row.id] = row;
    act(name, () => source.addOrUpdateMany(edits));
  };

  for (let round = 0; round < ROUNDS; round++) {
    let typed = '';
    for (const text of ['s', 'sf', 's', '']) {
      act(`search "${typed}" to "${text}"`, () => search.next(searchFor(text)));
      typed = text;
    }
    for (const column of COLUMNS) act('new sort column', () => order.next(column));
    for (let step = 1; step <= 4; step++)
      act('scroll by 3 rows', () => request.next({ offset: 3 * step, size: WINDOW }));
    editing(
      'batch of 1,000 rows',
      Array.from({ length: Math.min(1000, size) }, () => random(size)),
    );
    act('first jump to the middle', () => request.next({ offset: size >> 1, size: WINDOW }));
    request.next({ offset: 0, size: WINDOW });
    editing('batch of all rows', [...rows.keys()]);
  }
  return Object.fromEntries(Array.from(samples, ([name, times]) => [name, median(times)]));
}
