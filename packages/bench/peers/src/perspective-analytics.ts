import perspective from '@perspective-dev/client/node';
import {
  type DashboardFigures,
  type Filters,
  type Header,
  type LoadAnalytics,
  RANGE_FIELDS,
  type RangeField,
  STEPS,
  tableFrom,
} from '../../src/analytics/workload.js';

type Table = Awaited<ReturnType<typeof perspective.table>>;
type Config = NonNullable<Parameters<Table['view']>[0]>;
type Filter = NonNullable<Config['filter']>;
type Columns = Record<string, number[]> & { __ROW_PATH__: Header[0][][] };

const SCHEMA = {
  id: 'integer',
  key: 'string',
  delay: 'float',
  distance: 'float',
  origin: 'string',
  time: 'float',
  hour: 'integer',
  fare: 'float',
};

const searchFilter = (search: string): Filter => (search ? [['origin', 'contains', search]] : []);

function filterOf(filters: Filters, except?: RangeField): Filter {
  const ranges = RANGE_FIELDS.filter((field) => field !== except).flatMap((field): Filter => [
    [field, '>=', filters[field][0]],
    [field, '<', filters[field][1]],
  ]);
  return [...ranges, ...searchFilter(filters.search)];
}

/** A view follows edits, but cannot be changed. So each place on the screen keeps its view until its query differs. */
function viewsOf(table: Table): {
  read(place: string, config: Config, range?: { start_row: number; end_row: number }): Promise<Columns>;
  close(): Promise<void>;
} {
  const views = new Map<string, { text: string; view: Awaited<ReturnType<Table['view']>> }>();
  return {
    async read(place, config, range) {
      const text = JSON.stringify(config);
      if (views.get(place)?.text !== text) {
        await views.get(place)?.view.delete();
        views.set(place, { text, view: await table.view(config) });
      }
      return (await views.get(place)!.view.to_columns(range)) as Columns;
    },
    async close() {
      for (const { view } of views.values()) await view.delete();
    },
  };
}

/** The first row of a grouped view is its grand total. */
const headersIn = (columns: Columns): Header[] =>
  columns.__ROW_PATH__.flatMap(([key], i): Header[] =>
    i > 0 ? [[key, columns.id[i], columns.fare?.[i]]] : [],
  );

export const load: LoadAnalytics = async (rows) => async () => {
  const table = await perspective.table(SCHEMA, { index: 'id' });
  for (let start = 0; start < rows.length; start += 100_000)
    await table.update(rows.slice(start, start + 100_000));
  return {
    dashboard() {
      const views = viewsOf(table);
      let figures: DashboardFigures;
      return {
        async show(filters) {
          const histograms = {} as DashboardFigures['histograms'];
          for (const field of RANGE_FIELDS) {
            const columns = await views.read(field, {
              expressions: { bin: `floor("${field}" / ${STEPS[field]}) * ${STEPS[field]}` },
              group_by: ['bin'],
              columns: ['id'],
              aggregates: { id: 'count' },
              filter: filterOf(filters, field),
            });
            histograms[field] = headersIn(columns).map(([start, count]) => [start as number, count]);
          }
          const columns = await views.read('airports', {
            group_by: ['origin'],
            columns: ['id', 'fare', 'delay'],
            aggregates: { id: 'count', fare: 'sum', delay: 'max' },
            filter: filterOf(filters),
          });
          const airports = headersIn(columns);
          figures = {
            histograms,
            airports: airports.map(([origin, count, sum]) => [origin as string, count, sum, sum / count]),
            footer:
              airports.length > 0 ? [columns.id[0], columns.fare[0], columns.delay[0]] : [0, 0, undefined],
          };
        },
        read: () => figures,
        close: views.close,
      };
    },
    table() {
      const views = viewsOf(table);
      let place = 0;
      return tableFrom(
        async ({ by, search }) => {
          place = 0;
          const aggregates = { id: 'count', fare: 'sum' };
          const config = {
            group_by: [by],
            columns: ['id', 'fare'],
            aggregates,
            filter: searchFilter(search),
          };
          return headersIn(await views.read('headers', config));
        },
        async ({ by, search, column }, { key, first, last }) => {
          const config: Config = {
            columns: ['key'],
            filter: [[by, '==', key], ...searchFilter(search)],
            sort: [
              [column, 'desc'],
              ['key', 'asc'],
            ],
          };
          const columns = await views.read(`group ${place++}`, config, { start_row: first, end_row: last });
          return columns.key as unknown as string[];
        },
        views.close,
      );
    },
    replace: (edits) => table.update([...edits]),
    close: () => table.delete(),
  };
};
