import { type WindowResult, isSameQuery } from 'deltaset';
import { type Plan, sameItems } from './run.js';
import { NO_ITEMS } from './use-stream.js';

export const EMPTY_WINDOW: WindowResult<never> = { items: NO_ITEMS, offset: 0, total: 0, isLoading: true };

/** What a hook shows that follows a query for some rows or groups of an index. */
export function windowPlan<T>(
  hook: string,
  index: unknown,
  query: object,
  open: Plan<WindowResult<T>, object>['open'],
): Plan<WindowResult<T>, object> {
  return {
    hook,
    source: index,
    open,
    input: query,
    isSameInput: isSameQuery,
    fallback: EMPTY_WINDOW,
    equals: sameWindow,
  };
}

/**
 * The part of a query that decides the type of its rows. A hook starts anew when this changes, so that a component is
 * never given rows of the old type beside the new query.
 */
export function shapeOfRows({ by, totals }: { by?: { length?: number }; totals?: object }): string {
  return JSON.stringify([by?.length, by && totals && Object.keys(totals).sort()]);
}

export function sameWindow(a: WindowResult<unknown>, b: WindowResult<unknown>): boolean {
  const fields = ['offset', 'total', 'isLoading', 'isOutdated'] as const;
  return fields.every((field) => a[field] === b[field]) && sameItems(a.items, b.items);
}
