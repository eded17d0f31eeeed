// deltaset/grids turns a grid's state into queries of an index. It imports no grid. A filter that cannot be translated
// is an error, and is never ignored.
/**
 * The state of AG Grid and of TanStack Table as queries of an index. It imports neither library.
 * @module deltaset/grids
 */
export {
  type AgGridDatasource,
  type AgGridDatasourceOptions,
  agGridDatasource,
} from './ag-grid/datasource.js';
export { type AgGridModels, type AgGridOptions, agGridQuery } from './ag-grid/query.js';
export type { GridFilters, GridQuery } from './grid-query.js';
export { type TanStackOptions, type TanStackState, tanStackQuery } from './tanstack/query.js';
