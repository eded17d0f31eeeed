import type {
  ChangeSet,
  Comparer,
  Connectable,
  GroupedListQuery,
  GroupedRowOf,
  IndexQueries,
  ListQuery,
  OverlayOptions,
  StrictQuery,
  WindowCutter,
} from 'deltaset';
import type { ScrollerOptions } from 'deltaset/dom';
import type { DependencyList, HTMLAttributes, ReactNode } from 'react';

/**
 * The props of `VirtualList`. Any others, such as `className` or `aria-label`, go to the element that scrolls.
 * @example
 * const props: VirtualListProps<Mail> = { source: mails, rowHeight: 32, children: (mail) => mail.subject };
 */
export interface VirtualListProps<T>
  extends ScrollerOptions<T>, Omit<HTMLAttributes<HTMLDivElement>, 'children' | 'onToggle'> {
  /** A collection or its stream; or a function from the requests to a window, as an index or a remote view gives. */
  source: Connectable<ChangeSet<T>> | WindowCutter<T>;
  /** For a source that is built during render: what it depends on. By default the source itself. */
  deps?: DependencyList;
  /** The order of the rows; by default a list's own, or a cache's order of arrival. One of a new identity sorts again. */
  comparer?: Comparer<T>;
  /** What an item's row holds. An edit calls it for that item alone. */
  children(item: T): ReactNode;
  /** The attributes of an item's row, which is a `div`. */
  rowProps?(item: T): HTMLAttributes<HTMLDivElement>;
  /** What shows until the first rows have arrived. */
  fallback?: ReactNode;
  /** What shows while there are none. */
  empty?: ReactNode;
  /** The first rows for the server to render, and for the client while it hydrates. The live ones follow at once. */
  serverSnapshot?: { readonly items: readonly T[] };
}

type RowsProps<Row> = Omit<VirtualListProps<Row>, 'source' | 'deps' | 'comparer'>;

/**
 * The props of a `VirtualList` over a local or a remote index.
 * @example
 * const props: QueryListProps<Issue, number, Fields> = { source: issues, query: { where }, rowHeight: 32, children };
 */
export interface QueryListProps<T, K, Values, Condition = unknown, Order = unknown>
  extends RowsProps<NoInfer<T>>, OverlayOptions<NoInfer<T>, NoInfer<K>> {
  source: IndexQueries<T, K, Values>;
  /** It may be new in each render. An equal one does nothing, and another search starts at the top. */
  query: ListQuery<NoInfer<Values>> & StrictQuery<NoInfer<Values>, Condition, Order>;
}

/**
 * The same for a query with `by`, whose rows are headers and items.
 * @example
 * const props: GroupedListProps<Issue, number, Fields, ['status']> = { ...rest, query: { by: ['status'] } };
 */
export interface GroupedListProps<
  T,
  K,
  Values,
  By extends readonly unknown[],
  Totals = undefined,
  Condition = unknown,
  Order = unknown,
>
  extends RowsProps<NoInfer<GroupedRowOf<T, Values, Totals>>>, OverlayOptions<NoInfer<T>, NoInfer<K>> {
  source: IndexQueries<T, K, Values>;
  /** It may be new in each render. Folding a group keeps the reader's place. */
  query: GroupedListQuery<NoInfer<Values>, By, Totals> & StrictQuery<NoInfer<Values>, Condition, Order>;
}

/** The props of any of the three, as the component reads them. */
export type AnyListProps<T> = VirtualListProps<T> & { query?: object; writes?: unknown };
