import type { OrderBy, Where } from 'deltaset';

/**
 * What a grid asks for, for any index that has a field by the id of each column.
 * @example
 * const query: GridQuery = agGridQuery({ sortModel, filterModel });
 */
export interface GridQuery {
  where: Where<unknown>;
  orderBy: OrderBy<unknown>;
}

/**
 * Your own translations, by column id: each gets that column's filter as the grid has it, and gives a `where`.
 * @example
 * const filters: GridFilters = { labels: (chosen: string[]) => ({ labels: { in: chosen } }) };
 */
export type GridFilters = Readonly<Record<string, (filter: never) => object>>;

export type Condition = Where<unknown>;

/** One column's filter on its way to a condition. */
export class ColumnFilter {
  constructor(
    private readonly call: string,
    private readonly id: string,
  ) {}

  /** The rows whose field has this value, or passes these tests. */
  is(tests: unknown): Condition {
    return { [this.id]: tests };
  }

  /** The user's own translation, if there is one. */
  custom(filters: GridFilters | undefined, filter: unknown): Condition | undefined {
    if (!filters || !Object.hasOwn(filters, this.id)) return undefined;
    const where = filters[this.id](filter as never);
    if (typeof where === 'object' && where !== null) return where;
    throw new TypeError(`${this.call}: filters.${this.id} must give a condition, got ${textOf(where)}`);
  }

  refuse(reason: string): never {
    throw new TypeError(
      `${this.call}: the filter of the column ${textOf(this.id)} cannot be translated, as ${reason}. Translate it in the option filters`,
    );
  }
}

/** A value as a message shows it. A model may come from a URL, so this is short. */
export function textOf(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  return Object(value) !== value
    ? String(value)
    : Array.isArray(value)
      ? 'an array'
      : `a ${typeof value === 'function' ? 'function' : 'value of another kind'}`;
}

export function listOf<V>(call: string, name: string, value: readonly V[] | null | undefined): readonly V[] {
  if (value === undefined || value === null || Array.isArray(value)) return value ?? [];
  throw new TypeError(`${call}: ${name} must be an array, got ${textOf(value)}`);
}
