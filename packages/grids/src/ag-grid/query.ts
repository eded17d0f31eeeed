import { ColumnFilter, type GridFilters, type GridQuery, listOf, textOf } from '../grid-query.js';
import { type Column, type FilterModel, conditionOf } from './conditions.js';

/**
 * AG Grid's sort and filter models, as the parameters of a datasource's `getRows` have them.
 * @example
 * const models: AgGridModels = { api, filterModel: api.getFilterModel(), sortModel: api.getState().sort?.sortModel };
 */
export interface AgGridModels {
  readonly sortModel?:
    readonly { readonly colId: string; readonly sort: string; readonly type?: string }[] | null;
  readonly filterModel?: Readonly<Record<string, unknown>> | null;
  /** The grid, from which each column's `filterParams` are read. Without it, they are taken to be the default ones. */
  readonly api?: { getColumnDef(id: string): { filterParams?: unknown; cellDataType?: unknown } | null };
}

/**
 * The options of `agGridQuery`.
 * @example
 * const options: AgGridOptions = { days: ['created'] };
 */
export interface AgGridOptions {
  /** The columns in which a date stands for its whole day, in this time zone. Elsewhere it is midnight, as in the grid. */
  readonly days?: readonly string[];
  /** Translates the filters that are your own. Each function gets the column's model. */
  readonly filters?: GridFilters;
}

const CALL = 'agGridQuery';

/**
 * The query that shows what AG Grid itself would, with its text, number, BigInt, boolean and date filters. Any other
 * filter is an error. Blanks sort as the least values, as in the grid.
 *
 * Cost: O(size of the models).
 * @example
 * index.window({ ...agGridQuery(params), offset: params.startRow, size: 100 });
 */
export function agGridQuery(
  { sortModel, filterModel, api }: AgGridModels,
  options: AgGridOptions = {},
): GridQuery {
  if (typeof (filterModel ?? {}) !== 'object' || Array.isArray(filterModel))
    throw new TypeError(
      `${CALL}: filterModel must be an object of filters by column, got ${textOf(filterModel)}`,
    );
  const days = listOf(CALL, 'days', options.days);
  const conditions = Object.entries(filterModel ?? {}).map(([id, model]) => {
    if (model === null || model === undefined) return {};
    const filter = new ColumnFilter(CALL, id);
    const { filterParams, cellDataType } = api?.getColumnDef(id) ?? {};
    const column: Column = {
      filter,
      params: { ...(filterParams as object) },
      cellDataType,
      isByDay: days.includes(id),
    };
    return filter.custom(options.filters, model) ?? conditionOf(column, model as FilterModel);
  });
  const orderBy = listOf(CALL, 'sortModel', sortModel).map(({ colId, sort, type = 'default' }) => {
    if ((sort !== 'asc' && sort !== 'desc') || type !== 'default')
      throw new TypeError(
        `${CALL}: the column ${textOf(colId)} can be sorted asc or desc, and not by ${textOf(type === 'default' ? sort : type)}`,
      );
    return { [colId]: { sort, nulls: sort === 'asc' ? 'first' : 'last' } };
  });
  return { where: { AND: conditions }, orderBy };
}
