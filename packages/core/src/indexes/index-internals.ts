/**
 * The key under which the queries of an index, local or remote, hold what servers and bindings need to know of them. It
 * is a registered symbol, so that the ESM and the CommonJS build agree on it.
 * @example
 * const isIndex = INDEX in source;
 * @internal
 */
export const INDEX: unique symbol = /* @__PURE__ */ Symbol.for('deltaset.index.1');

/**
 * What `INDEX` holds.
 * @example
 * const { root, scope }: IndexInternals = index[INDEX];
 * @internal
 */
export interface IndexInternals {
  /** The running index, or the connection to it. */
  readonly root: object;
  /** Data that says which of its rows these queries see. */
  readonly scope: unknown;
  /** Of a local index: a number that equal scopes share. */
  hashOfScope?(): number;
  /**
   * Of a local index: checks the argument of a call, and estimates its price without running it.
   * @param withPrice Is called while the scope's rows are known, so that a view which it opens need not find them again.
   */
  estimate?<R>(call: string, argument: unknown, field: unknown, withPrice: (price: Price) => R): R;
}

/**
 * What a query is estimated to cost.
 * @example
 * const isCheap = ({ searchMs }: Price) => searchMs < 10;
 * @internal
 */
export interface Price {
  /** About how long a search takes, in milliseconds on a slow server. */
  readonly searchMs: number;
  /** About how many microseconds the view adds to the average edit. */
  readonly editUs: number;
  /** The size that the query asks for, if it has one. */
  readonly size: number | undefined;
}

export function internalsOf(source: unknown): IndexInternals | undefined {
  return (source as { [INDEX]?: IndexInternals } | undefined)?.[INDEX];
}
