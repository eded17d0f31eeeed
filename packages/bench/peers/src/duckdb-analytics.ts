import { createRequire } from 'node:module';
import type * as DuckDB from '@duckdb/duckdb-wasm/blocking';
import type * as Arrow from 'apache-arrow';
import {
  type DashboardFigures,
  type FareRow,
  type Header,
  type LoadAnalytics,
  RANGE_FIELDS,
  type RangeField,
  STEPS,
  tableFrom,
} from '../../src/analytics/workload.js';

// Its build for Node is CommonJS, and must get the same copy of Arrow.
const require = createRequire(import.meta.url);
const duckdb = require('@duckdb/duckdb-wasm/blocking') as typeof DuckDB;
const arrow = require('apache-arrow') as typeof Arrow;

function toArrow(rows: readonly FareRow[]): Arrow.Table {
  const numbers = (field: 'id' | 'hour' | 'fare' | RangeField): Arrow.Vector =>
    arrow.makeVector(
      (field === 'id' || field === 'hour' ? Int32Array : Float64Array).from(rows.map((row) => row[field])),
    );
  const texts = (field: 'key' | 'origin'): Arrow.Vector =>
    arrow.vectorFromArray(
      rows.map((row) => row[field]),
      new arrow.Utf8(),
    );
  return new arrow.Table({
    ...Object.fromEntries(
      (['id', 'hour', 'fare', ...RANGE_FIELDS] as const).map((field) => [field, numbers(field)]),
    ),
    key: texts('key'),
    origin: texts('origin'),
  });
}

/** Its blocking build runs in this process, which spares it a worker's messages. The engine's start is not timed. */
export const load: LoadAnalytics = async (rows) => {
  const bundle = { mainModule: require.resolve('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm'), mainWorker: '' };
  const database = await duckdb.createDuckDB(
    { mvp: bundle, eh: bundle },
    new duckdb.VoidLogger(),
    duckdb.NODE_RUNTIME,
  );
  await database.instantiate(() => {});
  const connection = database.connect();
  const statements = new Map<string, ReturnType<typeof connection.prepare>>();
  const ask = <Row>(sql: string, ...parameters: unknown[]): Row[] => {
    if (!statements.has(sql)) statements.set(sql, connection.prepare(sql));
    return statements
      .get(sql)!
      .query(...parameters)
      .toArray()
      .map((row) => row.toArray() as Row);
  };
  return () => {
    connection.insertArrowTable(toArrow(rows), { name: 'flights' });
    return {
      dashboard() {
        let figures: DashboardFigures;
        return {
          show(filters) {
            const select = <Row>(columns: string, grouping: string, except?: RangeField): Row[] => {
              const fields = RANGE_FIELDS.filter((field) => field !== except);
              const tests = fields.map((field) => `"${field}" >= ? and "${field}" < ?`);
              const { search } = filters;
              const where = [...tests, ...(search ? ['contains(origin, ?)'] : [])].join(' and ');
              const parameters = [...fields.flatMap((field) => filters[field]), ...(search ? [search] : [])];
              return ask(`select ${columns} from flights where ${where} ${grouping}`, ...parameters);
            };
            const bins = RANGE_FIELDS.map((field) => [
              field,
              select(
                `floor("${field}" / ${STEPS[field]}) * ${STEPS[field]}, count(*)::int`,
                'group by 1',
                field,
              ),
            ]);
            type Airport = [string, number, number, number, number];
            const airports = select<Airport>(
              'origin, count(*)::int, sum(fare), avg(fare), max(delay)',
              'group by 1',
            );
            const total = (at: 1 | 2): number => airports.reduce((sum, airport) => sum + airport[at], 0);
            figures = {
              histograms: Object.fromEntries(bins),
              airports: airports.map(([origin, count, sum, mean]) => [origin, count, sum, mean]),
              footer: [
                total(1),
                total(2),
                airports.length > 0 ? Math.max(...airports.map((each) => each[4])) : undefined,
              ],
            };
          },
          read: () => figures,
          close() {},
        };
      },
      table: () =>
        tableFrom(
          ({ by, search }) =>
            ask<Header>(
              `select "${by}", count(*)::int, sum(fare) from flights where contains(origin, ?) group by 1`,
              search,
            ),
          ({ by, search, column }, { key, first, last }) =>
            ask<[string]>(
              `select key from flights where "${by}" = ? and contains(origin, ?) order by ${column} desc, key limit ? offset ?`,
              ...[key, search, last - first, first],
            ).flat(),
          () => {},
        ),
      replace(edits) {
        for (const { id, delay, fare } of edits)
          ask('update flights set delay = ?, fare = ? where id = ?', delay, fare, id);
      },
      close() {
        for (const statement of statements.values()) statement.close();
        statements.clear();
        connection.query('drop table flights');
      },
    };
  };
};
