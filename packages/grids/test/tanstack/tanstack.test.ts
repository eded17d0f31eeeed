import * as t from '@tanstack/table-core';
import { storeReactivityBindings } from '@tanstack/table-core/store-reactivity-bindings';
import { SourceCache, createIndex } from 'deltaset';
import { tanStackQuery } from 'deltaset/grids';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { take } from 'rxjs';
import * as t8 from 'table-core-8';
import { describe, expect, it } from 'vitest';
import { RUNS, seeded } from '../../../core/test/support/seeded.js';
import { readDataset } from '../../../demo/src/data/read-dataset.js';
import { fieldsOf, moviesOf } from '../support/movies.js';

const movies = moviesOf(JSON.parse(readDataset('movies.json')));
const byLowerCase = (a, b) => +(a.toLowerCase() > b.toLowerCase()) - +(a.toLowerCase() < b.toLowerCase());
const index = createIndex(new SourceCache(({ id }) => id, movies), {
  ...fieldsOf(movies),
  title: { of: ({ title }) => title, compare: byLowerCase },
});
const features = t.tableFeatures({
  coreReactivityFeature: storeReactivityBindings(),
  columnFilteringFeature: t.columnFilteringFeature,
  globalFilteringFeature: t.globalFilteringFeature,
  rowSortingFeature: t.rowSortingFeature,
  rowPaginationFeature: t.rowPaginationFeature,
  filteredRowModel: t.createFilteredRowModel(),
  sortedRowModel: t.createSortedRowModel(),
  paginatedRowModel: t.createPaginatedRowModel(),
  filterFns: t.filterFns,
  sortFns: t.sortFns,
});

const any = (...values) => fc.constantFrom(...values);
const pair = (end) => fc.tuple(end, end);
const some = (...values) => fc.subarray(values, { minLength: 1 });
/** For each column, its filter functions with values for them. */
const FILTERS = {
  title: {
    includesString: any('the', 'MAN', ' 2', 20, '.'),
    startsWith: any('Star', 'z'),
    endsWith: any('ING', 2),
  },
  director: {
    equalsString: any('steven spielberg'),
    equalsStringSensitive: any('Woody Allen', 'woody allen'),
    arrHas: some('Woody Allen', 'Spike Lee', ''),
    empty: any(true),
    notEmpty: any(true),
  },
  rating: { inNumberRange: pair(any(6.1, 7, '8.2', 0, null, undefined, '')), equals: any(6.1, 7) },
  premiere: { inDateRange: pair(any(movies[1].premiere, '1998-06-12', +movies[40].premiere, null, '')) },
  isSequel: { equals: any(true, false) },
  tags: { arrIncludesSome: some('Drama', 'R', 'Western'), arrIncludesAll: some('Drama', 'R') },
};
const SORTS = {
  title: 'text',
  director: 'textCaseSensitive',
  rating: 'basic',
  premiere: 'datetime',
  isSequel: 'basic',
};
const globalColumns = ['title', 'director'];

const columnOf = (id) =>
  fc.record({
    accessorKey: any(id),
    filter: fc.oneof(...Object.entries(FILTERS[id]).map(([name, values]) => fc.tuple(any(name), values))),
    isFiltered: any(true, false, false, false),
    sortFn: any(SORTS[id]),
    sortUndefined: any(1, -1, 'first', 'last'),
    invertSorting: any(false, true),
    enableGlobalFilter: any(globalColumns.includes(id)),
  });

describe('tanStackQuery', () => {
  it("gives the table's own rows, in its order", () => {
    let nonEmpty = 0;
    const property = fc.property(
      fc.tuple(...Object.keys(FILTERS).map(columnOf)),
      fc.uniqueArray(fc.record({ id: any(...Object.keys(SORTS)), desc: fc.boolean() }), {
        selector: ({ id }) => id,
        maxLength: 3,
      }),
      any(undefined, '', 'an', 'LEE'),
      any({ pageIndex: 0, pageSize: 5000 }, { pageIndex: 2, pageSize: 10 }),
      (specs, sorting, globalFilter, pagination) => {
        const columns = [
          { id: 'all', columns: specs.map((spec) => ({ ...spec, filterFn: spec.filter[0] })) },
        ];
        const columnFilters = specs
          .filter(({ isFiltered }) => isFiltered)
          .map(({ accessorKey, filter }) => ({ id: accessorKey, value: filter[1] }));
        const state = { sorting, columnFilters, globalFilter, pagination };
        const table = t.constructTable({
          features,
          data: movies,
          columns,
          initialState: state,
          getColumnCanGlobalFilter: () => true,
        });
        const shown = record(index.window(tanStackQuery(state, { columns, globalColumns })).pipe(take(1)));
        expect(shown.items.map(({ id }) => id)).toEqual(
          table.getRowModel().rows.map(({ original }) => original.id),
        );
        expect(shown.changeSets[0].window.total).toBe(table.getFilteredRowModel().rows.length);
        if (shown.items.length > 0) nonEmpty++;
      },
    );
    fc.assert(property, seeded(250));
    expect(nonEmpty).toBeGreaterThan(100 * RUNS);
  });

  it('gives all rows for a page size of Infinity', () => {
    const pagination = { pageIndex: 0, pageSize: Infinity };
    expect(record(index.window(tanStackQuery({ pagination }, { columns: [] }))).items).toHaveLength(
      movies.length,
    );
  });

  describe('with TanStack Table 8', () => {
    /** The ids of a page as the table has it, and as the index does. */
    function bothPages(accessorKey, filterFn, value, desc = false, data = movies) {
      const columns = [
        { id: 'filtered', accessorKey, filterFn },
        { accessorKey: 'premiere', sortingFn: 'datetime' },
      ];
      const sorting = [{ id: 'premiere', desc }];
      const state = {
        columnFilters: [{ id: 'filtered', value }],
        sorting,
        pagination: { pageIndex: 0, pageSize: 5000 },
      };
      const table = t8.createTable({
        data,
        columns,
        state,
        getCoreRowModel: t8.getCoreRowModel(),
        getFilteredRowModel: t8.getFilteredRowModel(),
        getSortedRowModel: t8.getSortedRowModel(),
        getPaginationRowModel: t8.getPaginationRowModel(),
      });
      const fields = { filtered: fieldsOf(movies)[accessorKey], premiere: fieldsOf(movies).premiere };
      const own = createIndex(new SourceCache(({ id }) => id, movies), fields);
      const shown = record(own.window(tanStackQuery(table.getState(), { columns })));
      return [table.getRowModel().rows.map(({ original }) => original.id), shown.items.map(({ id }) => id)];
    }

    it.each([
      ['title', 'includesString', 'MAN'],
      ['director', 'equalsString', 'steven spielberg'],
      ['rating', 'inNumberRange', [6.1, '8.2']],
      ['rating', 'inNumberRange', [8, '']],
      ['isSequel', 'equals', true],
      ['tags', 'arrIncludesSome', ['Western', 'R']],
      ['tags', 'arrIncludesAll', ['Drama', 'R']],
    ])("gives the table's own rows for %s by %s %o", (...filter) => {
      for (const desc of [false, true]) {
        const [theirs, ours] = bothPages(...filter, desc);
        expect([ours.length > 0, ours]).toEqual([true, theirs]);
      }
    });

    it('differs as the manual says: a null is in no range, and a text is matched whole', () => {
      const withNulls = movies.map((movie) => ({ ...movie, rating: movie.rating ?? null }));
      const [theirs, ours] = bothPages('rating', 'inNumberRange', [0, 3], false, withNulls);
      const further = theirs.filter((id) => !ours.includes(id)).map((id) => withNulls[id].rating);
      expect(new Set(further)).toEqual(new Set([null]));
      expect(bothPages('director', 'arrIncludesSome', ['Spielberg']).map(({ length }) => length > 0)).toEqual(
        [true, false],
      );
    });
  });

  const filtered = (column, value, options) =>
    tanStackQuery(
      { columnFilters: [{ id: 'a_b', value }] },
      { columns: [{ accessorKey: 'a.b', ...column }], ...options },
    );

  it.each([
    [{}, 'x', 'its filterFn is "auto", and not one of includesString'],
    [{ filterFn: () => true }, 'x', 'its filterFn is a function'],
    [{ filterFn: 'includesStringSensitive' }, 'x', 'its filterFn is "includesStringSensitive"'],
    [{ filterFn: 'constructor' }, 'x', 'its filterFn is "constructor"'],
    [{ filterFn: 'inNumberRange' }, '5', 'it is "5", and not an array'],
    [{ filterFn: 'equals' }, { not: null }, 'it compares an object'],
    [{ id: 'other' }, 'x', 'the option columns has none of that id'],
  ])('refuses a filter of %o', (column, value, reason) => {
    expect(() => filtered(column, value)).toThrow(
      `tanStackQuery: the filter of the column "a_b" cannot be translated, as ${reason}`,
    );
  });

  it('takes a translation of your own, and refuses a search that names no columns', () => {
    expect(
      filtered({}, 3, { filters: { a_b: (least) => ({ rating: { gt: least } }) } }).where.AND[0],
    ).toEqual({ rating: { gt: 3 } });
    expect(() => filtered({}, 3, { filters: { a_b() {} } })).toThrow(
      'filters.a_b must give a condition, got undefined',
    );
    expect(() => tanStackQuery({ globalFilter: 'x' }, { columns: [] })).toThrow(
      'in the option globalColumns',
    );
  });
});
