// What `remote.index` and `serveIndex` say to each other. To the protocol, a served index is one view, whose arguments
// name a call of the index and hold its query.

/** The calls whose answer is one value. It is sent as a list of one row, so that it can be told to be outdated as a window can. */
export const VALUE_CALLS = ['count', 'aggregate'] as const;
/** The calls whose argument is a condition, and not a query with one. */
export const WHERE_CALLS = ['connect', 'count', 'countBy'] as const;

export type CallName = 'window' | 'connect' | 'count' | 'countBy' | 'aggregate' | 'groupBy' | 'groupedWindow';

export const isOneOf = (calls: readonly CallName[], call: CallName): boolean => calls.includes(call);

/** A row of a list on the wire. Its id stays the same whatever the query, and after a reconnect. */
export type IdentifiedRow<T = unknown> = readonly [id: string, row: T];

/** A header that the first row of a grouped window stands under, and its position among all rows. */
export interface Ancestor {
  readonly item: unknown;
  readonly index: number;
}
