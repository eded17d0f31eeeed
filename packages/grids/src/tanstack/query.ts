// The tanstack folder turns TanStack Table's state into a query, which gives the rows that the table's own filters and
// sorts would.
import {
  ColumnFilter,
  type Condition,
  type GridFilters,
  type GridQuery,
  listOf,
  textOf,
} from '../grid-query.js';
import { TRANSLATIONS } from './conditions.js';

/**
 * What is read of a TanStack Table's state.
 * @example
 * const state: TanStackState = { sorting, columnFilters, pagination };
 */
export interface TanStackState {
  readonly sorting?: readonly { readonly id: string; readonly desc: boolean }[];
  readonly columnFilters?: readonly { readonly id: string; readonly value: unknown }[];
  readonly globalFilter?: unknown;
  readonly pagination?: { readonly pageIndex: number; readonly pageSize: number };
}

interface ColumnDef {
  readonly id?: string;
  readonly accessorKey?: unknown;
  readonly header?: unknown;
  readonly filterFn?: unknown;
  readonly sortUndefined?: false | -1 | 1 | 'first' | 'last';
  readonly invertSorting?: boolean;
  readonly columns?: readonly ColumnDef[];
}

/**
 * The options of `tanStackQuery`.
 * @example
 * const options: TanStackOptions = { columns, globalColumns: ['title', 'director'] };
 */
export interface TanStackOptions {
  /** The table's own definitions. One that is filtered must name its `filterFn`, as there are no rows to guess it from. */
  readonly columns: readonly ColumnDef[];
  /** The ids of the columns of text that `globalFilter` searches. */
  readonly globalColumns?: readonly string[];
  /** Translates the filters that are your own. Each function gets the column's filter value. */
  readonly filters?: GridFilters;
}

const CALL = 'tanStackQuery';

/**
 * The query that shows what TanStack Table itself would; with `pagination`, its `offset` and `size` too. A filter that has no
 * translation is an error. Blanks sort as `undefined` does in the table, and the order of the rest is the index's.
 *
 * Cost: O(size of the state and of the columns).
 * @example
 * index.window(tanStackQuery({ sorting, columnFilters, pagination }, { columns }));
 */
export function tanStackQuery(
  state: TanStackState & Required<Pick<TanStackState, 'pagination'>>,
  options: TanStackOptions,
): GridQuery & { offset: number; size: number };
/** Without pages, as for a virtual list. */
export function tanStackQuery(state: TanStackState, options: TanStackOptions): GridQuery;
export function tanStackQuery(state: TanStackState, options: TanStackOptions): GridQuery {
  if (!Array.isArray(options?.columns))
    throw new TypeError(
      `${CALL}: the option columns must be the table's column definitions, got ${textOf(options?.columns)}`,
    );
  const { sorting, columnFilters, globalFilter, pagination } = state;
  const columns = new Map(leavesOf(options.columns).map((column) => [idOf(column), column]));
  const conditions = listOf(CALL, 'columnFilters', columnFilters).map(({ id, value }) => {
    const filter = new ColumnFilter(CALL, id);
    return filter.custom(options.filters, value) ?? conditionOf(filter, columns.get(id), value);
  });
  const orderBy = listOf(CALL, 'sorting', sorting).map(({ id, desc }) => {
    const { sortUndefined = 1, invertSorting = false } = columns.get(id) ?? {};
    const isDown = Boolean(desc) !== invertSorting;
    const blanksFirst =
      typeof sortUndefined === 'string' ? sortUndefined === 'first' : (sortUndefined === -1) !== isDown;
    return { [id]: { sort: isDown ? 'desc' : 'asc', nulls: blanksFirst ? 'first' : 'last' } };
  });
  return {
    where: { AND: [...conditions, searchOf(globalFilter ?? '', options.globalColumns)] },
    orderBy,
    ...(pagination && windowOf(pagination)),
  };
}

function windowOf({ pageIndex, pageSize }: NonNullable<TanStackState['pagination']>): {
  offset: number;
  size: number;
} {
  if (pageSize === Infinity) return { offset: 0, size: Number.MAX_SAFE_INTEGER };
  return { offset: pageIndex * pageSize, size: pageSize };
}

function conditionOf(filter: ColumnFilter, column: ColumnDef | undefined, value: unknown): Condition {
  if (!column) return filter.refuse('the option columns has none of that id');
  const { filterFn = 'auto' } = column;
  const translate = TRANSLATIONS.get(filterFn);
  if (translate) return translate(filter, value);
  return filter.refuse(
    `its filterFn is ${textOf(filterFn)}, and not one of ${[...TRANSLATIONS.keys()].join(', ')}`,
  );
}

function searchOf(text: unknown, ids: readonly string[] | undefined): Condition {
  if (text === '') return {};
  if (Object(text) === text) throw new TypeError(`${CALL}: globalFilter must be text, got ${textOf(text)}`);
  if (!ids)
    throw new TypeError(
      `${CALL}: for a globalFilter, name the columns that it searches in the option globalColumns`,
    );
  return { OR: listOf(CALL, 'globalColumns', ids).map((id) => ({ [id]: { contains: String(text) } })) };
}

function leavesOf(columns: readonly ColumnDef[]): ColumnDef[] {
  return columns.flatMap((column) => (column.columns ? leavesOf(column.columns) : column));
}

/** As the table has it. */
function idOf({ id, accessorKey, header }: ColumnDef): unknown {
  return id ?? (accessorKey === undefined ? header : String(accessorKey).replaceAll('.', '_'));
}
