import { describe, expect, it } from 'vitest';
import { readDataset } from '../../../demo/src/data/read-dataset.js';
import { inBlankPages } from '../../../dom/test/browser/harness.js';

describe.each([36, 33])('AG Grid %i', (version) => {
  const tab = inBlankPages(
    { timezoneId: 'America/Los_Angeles' },
    `
  import * as ag from '${version === 33 ? 'ag-grid-33' : 'ag-grid-community'}';
  import { editingThrough } from '../../../examples/src/recipes/ag-grid-editing.js';
  import { agGridDatasource, agGridQuery } from 'deltaset/grids';
  import { connectViews, serveViews } from 'deltaset/remote';
  import { fieldsOf, moviesOf } from '../../../grids/test/support/movies.js';
  const movies = moviesOf(${readDataset('movies.json')});
  const cache = new d.SourceCache(({ id }) => id, movies);
  const index = d.createIndex(cache, fieldsOf(movies));
  Object.assign(window, { ag, version: ${version}, editingThrough, agGridDatasource, agGridQuery, connectViews, serveViews, movies, cache, index });`,
  );
  const run = (action, argument) => tab.page.evaluate(action, argument);
  const soon = (action, argument) => expect.poll(() => run(action, argument), { timeout: 15_000 });

  it.each([
    {},
    { inRangeInclusive: true, includeBlanksInEquals: true, includeBlanksInLessThan: true },
    { includeBlanksInNotEqual: true, includeBlanksInGreaterThan: true, includeBlanksInRange: true },
  ])("agGridQuery gives the client-side grid's own rows, in its order, with %o", async (filterParams) => {
    const { wrong, nonEmpty } = await run(async (filterParams) => {
      const dayOf = (date) => new Date(date.getFullYear(), date.getMonth(), date.getDate());
      const types = {
        title: 'text',
        director: 'text',
        rating: 'number',
        gross: 'bigint',
        released: 'date',
        premiere: 'date',
        day: 'dateString',
        isSequel: 'boolean',
      };
      if (version === 33) delete types.gross; // It has no BigInt filter.
      const columnDefs = Object.entries(types).map(([field, cellDataType]) => ({
        field,
        cellDataType,
        filter: true,
        filterParams:
          field === 'premiere'
            ? { ...filterParams, comparator: (day, cell) => dayOf(cell) - day }
            : filterParams,
      }));
      const api = ag.createGrid(
        mount('div', { style: 'height: 200px' }),
        { columnDefs, rowData: movies },
        { modules: [ag.AllCommunityModule] },
      );
      const random = randomFrom(7);
      const any = (...values) => values[random(values.length)];
      const scalar = (filterType, [from, to], ...values) => {
        const type = any(
          'equals',
          'notEqual',
          'lessThan',
          'lessThanOrEqual',
          'greaterThan',
          'greaterThanOrEqual',
          'inRange',
          'inRange',
          'blank',
          'notBlank',
        );
        const at = random(values.length - 1);
        return { filterType, type, [from]: values[at], [to]: values[at + 1] };
      };
      const text = (...values) => ({
        filterType: 'text',
        type: any(
          'contains',
          'notContains',
          'equals',
          'notEqual',
          'startsWith',
          'endsWith',
          'blank',
          'notBlank',
        ),
        filter: any(...values),
      });
      const date = () =>
        scalar(
          'date',
          ['dateFrom', 'dateTo'],
          ...['1995-10-27', '1998-06-12', '2002-12-25', '2006-10-27'].map((day) => `${day} 00:00:00`),
        );
      const conditions = {
        title: () => text('the', 'STAR', ' 2', 'king kong', '.'),
        director: () => text('woody allen', 'Lee', 'S '),
        rating: () => scalar('number', ['filter', 'filterTo'], 0, 6.1, 7, 8.2),
        gross: () => scalar('bigint', ['filter', 'filterTo'], '0', '146083', '100000000'),
        released: date,
        premiere: date,
        day: date,
      };
      const modelOf = (id) => {
        if (id === 'isSequel') return { filterType: 'text', type: any('true', 'false') };
        const parts = [conditions[id](), conditions[id]()];
        return random(3)
          ? parts[0]
          : { filterType: parts[0].filterType, operator: any('AND', 'OR'), conditions: parts };
      };
      const someIds = () => [...new Set(Array.from({ length: random(3) }, () => any(...Object.keys(types))))];
      const result = { wrong: [], nonEmpty: 0 };
      for (let turn = 0; turn < 150; turn++) {
        const sortModel = someIds().map((colId, sortIndex) => ({
          colId,
          sort: any('asc', 'desc'),
          sortIndex,
        }));
        api.applyColumnState({ state: sortModel, defaultState: { sort: null } });
        api.setFilterModel(Object.fromEntries(someIds().map((id) => [id, modelOf(id)])));
        await new Promise((resolve) => setTimeout(resolve));
        const [filterModel, theirs] = [api.getFilterModel(), []];
        api.forEachNodeAfterFilterAndSort(({ data }) => theirs.push(data.id));
        const query = agGridQuery({ api, filterModel, sortModel }, { days: ['premiere'] });
        const { items } = await rx.firstValueFrom(index.window({ ...query, size: 5000 }).pipe(d.toWindow()));
        if (`${items.map(({ id }) => id)}` !== `${theirs}`)
          result.wrong.push({ filterModel, sortModel, counts: [items.length, theirs.length] });
        if (theirs.length > 0 && theirs.length < movies.length) result.nonEmpty++;
      }
      return result;
    }, filterParams);
    expect(wrong.slice(0, 3)).toEqual([]);
    expect(nonEmpty).toBeGreaterThan(60);
  });

  describe.each(['an index', 'a remote view'])('agGridDatasource over %s', (where) => {
    const open = (options = {}, modules = []) =>
      run(
        ([isRemote, options, modules]) => {
          window.windows = 0;
          window.errors = [];
          const counted = (query) =>
            index.window(query).pipe(rx.tap({ subscribe: () => windows++, finalize: () => windows-- }));
          const { port1, port2 } = new MessageChannel();
          serveViews({ rows: counted }).accept(port1);
          const remote = connectViews(() => port2);
          // What the page holds outside the grid: a further condition, and a slow link.
          Object.assign(window, { outside: {}, lagMs: 0 });
          window.rows = ({ where, ...rest }) => {
            const query = { ...rest, where: { AND: [where, outside] } };
            return (isRemote ? remote.view('rows', query) : counted(query)).pipe(
              lagMs ? rx.delay(lagMs) : rx.identity,
            );
          };
          window.datasourceOf = (open) =>
            agGridDatasource(open, {
              onError: (error) => errors.push(error.message),
              api: version === 33 && !window.lacksApi ? () => api : undefined,
            });
          window.datasource = datasourceOf(rows);
          const columnDefs = [
            { field: 'id', filter: 'agNumberColumnFilter' },
            { field: 'title', filter: 'agTextColumnFilter', editable: modules.includes('TextEditor') },
            { field: 'released', filter: 'agDateColumnFilter', filterParams: { comparator: () => 0 } },
          ];
          const names = [
            'InfiniteRowModel',
            'RowApi',
            'ColumnApi',
            'ScrollApi',
            'TextFilter',
            'NumberFilter',
            'DateFilter',
            'Validation',
            ...modules,
          ];
          window.api = ag.createGrid(
            mount('div', { style: 'height: 400px' }),
            {
              rowModelType: 'infinite',
              columnDefs,
              datasource,
              getRowId: ({ data }) => String(data.id),
              ...options,
            },
            { modules: names.map((name) => ag[`${name}Module`]) },
          );
          window.cellAt = (row, column = 'id') =>
            document.querySelector(`[row-index="${row}"] [col-id=${column}]`)?.textContent;
        },
        [where !== 'an index', options, modules],
      );

    it('follows edits, rows that come and go, filters and orders, and ends with the grid', async () => {
      await open();
      await soon(() => [cellAt(0), api.getDisplayedRowCount()]).toEqual(['0', 3201]);
      await run(() => api.ensureIndexVisible(1995, 'top'));
      await soon(() => [cellAt(1999), cellAt(2000)]).toEqual(['1999', '2000']);
      await run(() => cache.addOrUpdate({ id: 2000, title: '<b>Edited</b>' }));
      await soon(() => cellAt(2000, 'title')).toBe('<b>Edited</b>');
      await run(() => cache.removeMany([5, 6]));
      await soon(() => [cellAt(1999), cellAt(2000), api.getDisplayedRowCount()]).toEqual([
        '2001',
        '2002',
        3199,
      ]);
      await tab.page.getByText('Id', { exact: true }).click({ clickCount: 2, delay: 100 });
      await run(() =>
        api.setFilterModel({ title: { filterType: 'text', type: 'contains', filter: 'no such film' } }),
      );
      await soon(() => [api.getDisplayedRowCount(), windows]).toEqual([0, 1]);
      await run(() => cache.addOrUpdateMany([9000, 9001].map((id) => ({ id, title: 'No Such Film' }))));
      await soon(() => [cellAt(0), cellAt(1), api.getDisplayedRowCount()]).toEqual(['9001', '9000', 2]);
      await run(() => api.destroy());
      await soon(() => [windows, errors]).toEqual([0, []]);
    });

    it.each([
      [{ cacheBlockSize: 20 }, 22],
      [{ cacheBlockSize: 20, maxBlocksInCache: 3 }, 4],
    ])('holds few windows under a feed, and shows no stale block: %o', async (options, most) => {
      await open(options);
      await soon(() => cellAt(0)).toBe('0');
      const peak = await run(async () => {
        let [peak, id] = [0, 0];
        const feed = setInterval(() => cache.addOrUpdate({ id: --id }), 3);
        for (let row = 0; row < 1500; row += 30) {
          api.ensureIndexVisible(row, 'top');
          await new Promise((resolve) => setTimeout(resolve, 60));
          peak = Math.max(peak, windows);
        }
        clearInterval(feed);
        window.least = id;
        return peak;
      });
      expect(peak).toBeLessThanOrEqual(most + 2);
      for (const row of [1400, 700, 0]) {
        await run((row) => api.ensureIndexVisible(row, 'top'), row);
        await soon((row) => cellAt(row) - least, row).toBe(row);
      }
    });

    it('keeps a selection with its item, on pages and with another size of block', async () => {
      await open(
        {
          pagination: true,
          paginationPageSize: 20,
          rowSelection: { mode: 'multiRow', headerCheckbox: false },
        },
        ['Pagination', 'RowSelection'],
      );
      await soon(() => cellAt(0)).toBe('0');
      await run(() => api.paginationGoToPage(7));
      await soon(() => cellAt(142)).toBe('142');
      await run(() => (api.getDisplayedRowAtIndex(142).setSelected(true), cache.remove(0)));
      const selected = () => [
        cellAt(141),
        document.querySelector('.ag-row-selected [col-id=id]')?.textContent,
      ];
      await soon(selected).toEqual(['142', '142']);
      await run(() => api.setGridOption('cacheBlockSize', 40));
      await soon(() => api.paginationGetTotalPages()).toBe(160);
      await run(() => api.paginationGoToPage(7));
      await soon(selected).toEqual(['142', '142']);
    });

    it.each(['purgeInfiniteCache', 'onFilterChanged', 'setGridOption'])(
      'opens its windows anew after %s, even those that are loading',
      async (method) => {
        await open({ cacheBlockSize: 10, rowBuffer: 3 });
        await soon(() => cellAt(11)).toBe('11');
        await run(async (method) => {
          window.lagMs = 200;
          for (const gte of [100, 200, 300]) {
            window.outside = { id: { gte } };
            api[method](...(method === 'setGridOption' ? ['datasource', datasource] : []));
            await new Promise((resolve) => setTimeout(resolve, 50));
          }
        }, method);
        await soon(() => [cellAt(0), cellAt(11), api.getDisplayedRowCount()]).toEqual(['300', '311', 2901]);
        await run(() => cache.remove(300));
        await soon(() => [cellAt(0), cellAt(11), windows, errors]).toEqual(['301', '312', 2, []]);
      },
    );

    it('draws no row anew when only the count changes', async () => {
      await open();
      await soon(() => cellAt(2)).toBe('2');
      await run(() => {
        window.text = document.querySelector('[row-index="2"] [col-id=title]').firstChild;
        cache.addOrUpdateMany([9000, 9001].map((id) => ({ id })));
      });
      await soon(() => api.getDisplayedRowCount()).toBe(3203);
      await run(() => cache.removeWhere(({ id }) => id >= 100));
      await soon(() => [api.getDisplayedRowCount(), text.isConnected]).toEqual([100, true]);
      await run(() => (cache.addOrUpdate({ id: 100 }), api.ensureIndexVisible(99, 'top')));
      await soon(() => cellAt(100)).toBe('100');
    });

    it('leaves no row blank after a fast scroll on a slow link, or when all rows go and come back', async () => {
      await open({ cacheBlockSize: 20, maxBlocksInCache: 4 });
      await soon(() => cellAt(0)).toBe('0');
      await run(async () => {
        window.lagMs = 300;
        for (let row = 0; row <= 2995; row += 599) {
          api.ensureIndexVisible(row, 'top');
          await new Promise((resolve) => setTimeout(resolve, 20));
        }
      });
      await soon(() => [cellAt(2999), cellAt(3000)]).toEqual(['2999', '3000']);
      await run(() => cache.clear());
      await soon(() => api.getDisplayedRowCount()).toBe(0);
      await run(() => cache.addOrUpdateMany(movies.slice(0, 50)));
      await soon(() => [cellAt(0), api.getDisplayedRowCount()]).toEqual(['0', 50]);
    });

    it('shows no rows for a filter that it cannot translate, and says why', async () => {
      await open();
      await soon(() => cellAt(0)).toBe('0');
      await run(() =>
        api.setFilterModel({ released: { filterType: 'date', type: 'equals', dateFrom: '1998-06-12' } }),
      );
      await soon(() => [errors, cellAt(0) || '']).toEqual([
        [expect.stringContaining('it has a comparator')],
        '',
      ]);
      await run(() => api.setFilterModel(null));
      await soon(() => cellAt(0)).toBe('0');
    });

    it('leaves an open editor over its own item while rows arrive above', async () => {
      await open({ readOnlyEdit: true }, ['TextEditor']);
      await run(() =>
        api.setGridOption('onCellEditRequest', ({ data, newValue }) =>
          cache.addOrUpdate({ ...data, title: newValue }),
        ),
      );
      await tab.page.dblclick('[row-index="3"] [col-id=title]');
      await tab.page.keyboard.press('Control+A');
      await tab.page.keyboard.type('Mi');
      await run(
        async () => (cache.addOrUpdate({ id: -1 }), await new Promise((resolve) => setTimeout(resolve, 300))),
      );
      await tab.page.keyboard.type('ne\n');
      await soon(() => [cache.get(3).title, cellAt(4), cellAt(4, 'title')]).toEqual(['Mine', '3', 'Mine']);
    });

    it('shows only the rows of the second of two datasources that it gets in one task', async () => {
      await open();
      await run(() => {
        for (const lt of [250, 50])
          api.setGridOption(
            'datasource',
            datasourceOf(({ where, ...rest }) => rows({ ...rest, where: { AND: [where, { id: { lt } }] } })),
          );
      });
      await soon(() => [cellAt(0), api.getDisplayedRowCount()]).toEqual(['0', 50]);
      await run(() => cache.addOrUpdateMany([{ id: 70 }, { id: 1, title: 'Edited' }]));
      await soon(() => [cellAt(1, 'title'), api.getDisplayedRowCount(), windows]).toEqual(['Edited', 50, 1]);
      await run(() => api.destroy());
      await soon(() => [windows, errors]).toEqual([0, []]);
    });

    it('deselects a row that is removed, and not one that slides into a block which it does not hold', async () => {
      await open(
        {
          cacheBlockSize: 20,
          maxBlocksInCache: 2,
          rowBuffer: 0,
          rowSelection: { mode: 'multiRow', headerCheckbox: false },
        },
        ['RowSelection'],
      );
      await soon(() => cellAt(0)).toBe('0');
      await run(() => api.ensureIndexVisible(615, 'top'));
      await soon(() => [cellAt(615), cellAt(620)]).toEqual(['615', '620']);
      await run(() => [600, 616, 620].forEach((row) => api.getDisplayedRowAtIndex(row).setSelected(true)));
      const selected = () => [cellAt(620), api.getSelectedRows().map(({ id }) => id)];
      await run(() => cache.remove(620));
      await soon(selected).toEqual(['621', [600, 616]]);
      await run(() => cache.remove(5));
      await soon(selected).toEqual(['622', [600, 616]]);
    });

    it('warns of a column that would mutate items, and saves through the recipe', async () => {
      await run(() => void d.setWarningHandler((message) => (window.warning = message)));
      await open({}, ['TextEditor']);
      await soon(() => window.warning).toMatch(/the column title is editable.*set readOnlyEdit/);
      await run(() => {
        const writes = d.createWrites({
          keyOf: ({ id }) => id,
          save: ([{ key, fields }]) => cache.addOrUpdate({ ...cache.get(key), ...fields }),
        });
        api.updateGridOptions(editingThrough(writes, ({ id }) => id));
      });
      await tab.page.dblclick('[row-index="3"] [col-id=title]');
      await tab.page.keyboard.press('Control+A');
      await tab.page.keyboard.type('Mine\n');
      await soon(() => [cache.get(3).title, cellAt(3, 'title'), movies[3].title === 'Mine']).toEqual([
        'Mine',
        'Mine',
        false,
      ]);
    });

    it.runIf(version === 33)('follows edits, the count and a purge without the option api', async () => {
      await run(() => void (window.lacksApi = true));
      await open({ cacheBlockSize: 5 });
      await soon(() => [cellAt(7), api.getDisplayedRowCount()]).toEqual(['7', 3201]);
      await run(() => cache.edit(() => [cache.remove(2), cache.addOrUpdate({ id: 8, title: 'Edited' })]));
      await soon(() => [cellAt(2), cellAt(7, 'title'), api.getDisplayedRowCount()]).toEqual([
        '3',
        'Edited',
        3200,
      ]);
      await run(() => ((window.outside = { id: { gte: 3000 } }), api.purgeInfiniteCache()));
      await soon(() => [cellAt(7), api.getDisplayedRowCount()]).toEqual(['3007', 201]);
      await run(() => api.destroy());
      await soon(() => [windows, errors]).toEqual([0, []]);
    });
  });
});
