// What a user might write. The package check compiles it as ESM and as CJS against the installed package.
import {
  SourceCache,
  asObservableList,
  bind,
  createIndex,
  createKeySelection,
  createWrites,
  descending,
  filter,
  groupedRowKey,
  groupedRows,
  top,
  transform,
  withWrites,
} from 'deltaset';
import { renderList } from 'deltaset/dom';
import { agGridDatasource, agGridQuery, tanStackQuery } from 'deltaset/grids';
import { ReactiveObject, reactive, whenAnyValue } from 'deltaset/mvvm';
import { VirtualList, useItems } from 'deltaset/react';
import { record } from 'deltaset/testing';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { map } from 'rxjs';

interface Flight {
  id: number;
  delay: number;
}

const flights = new SourceCache(
  (flight: Flight) => flight.id,
  [
    { id: 1, delay: 5 },
    { id: 2, delay: 30 },
  ],
);
const board: string[] = [];
const stream = flights.connect().pipe(
  filter((flight) => flight.delay > 0),
  top(
    1,
    descending((flight) => flight.delay),
  ),
  transform((flight) => `${flight.id}: ${flight.delay}`),
);
stream.pipe(bind(board)).subscribe();
const [view, recording] = [asObservableList(stream), record(stream)];
flights.update(1, (flight) => {
  flight.delay = 95;
});

const seen: string = [board[0], view.at(0), recording.items[0]].join();
if (seen !== '1: 95,1: 95,1: 95') throw new Error(`Wrong views: ${seen}`);
const index = createIndex(flights, { delay: (flight) => flight.delay });
const late = record(index.window({ where: { delay: { gt: 60 } }, orderBy: [{ delay: 'desc' }], size: 5 }));
if (late.items[0].id !== 1) throw new Error('Wrong window of an index');
const queries = [
  agGridQuery({
    filterModel: { delay: { filterType: 'number', type: 'inRange', filter: 30, filterTo: 100 } },
  }),
  tanStackQuery(
    { columnFilters: [{ id: 'delay', value: [30, 100] }] },
    { columns: [{ id: 'delay', filterFn: 'inNumberRange' }] },
  ),
];
const found = queries.map((query) => record(index.window({ ...query, size: 5 })).items.length);
if (found.join() !== '1,2') throw new Error(`Wrong rows for the grids: ${found}`);
agGridDatasource(index.window).destroy();
const list = createElement(VirtualList<Flight>, {
  source: index.window,
  rowHeight: 30,
  children: ({ delay }) => `${delay} min`,
});
if (!renderToString(list).includes('95 min')) throw new Error('A virtual list has no rows on a server');
const groups = record(
  flights.connect().pipe(groupedRows({ by: [{ keysOf: () => ['a', 'b'], always: ['c'] }] })),
);
const selection = createKeySelection<string>();
selection.select(groups.items.map((row) => groupedRowKey(row, ({ id }) => id)));
if (selection.count !== 7) throw new Error('Wrong keys of grouped rows');
const writes = createWrites({
  keyOf: (flight: Flight) => flight.id,
  save: () => new Promise<void>(() => {}),
});
const shown = record(flights.connect().pipe(withWrites(writes)));
void writes.update(late.items[0], (flight) => void (flight.delay = 0));
if (shown.items[0].delay !== 0 || writes.pending.count !== 1) throw new Error('A write does not show');
flights[Symbol.dispose]();

class Search extends ReactiveObject {
  @reactive accessor text = '';
  readonly lengths = whenAnyValue(this, 'text').pipe(map((text) => text.length));
}
const [search, lengths] = [new Search(), [] as number[]];
search.lengths.subscribe((length) => lengths.push(length));
search.text = 'SFO';
if (lengths.join() !== '0,3') throw new Error(`Wrong lengths: ${lengths}`);
if ([renderList, useItems].some((entry) => typeof entry !== 'function'))
  throw new Error('An entry point is missing');
