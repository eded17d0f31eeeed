import type { IndexQueries } from 'deltaset';

/** A registered symbol, so that the ESM and the CommonJS build agree on it. */
export const SERVED_INDEX: unique symbol = /* @__PURE__ */ Symbol.for('deltaset.servedIndex.1');

/**
 * The options of `serveIndex`.
 * @example
 * serveIndex(index, { maxSize: 2000, maxQueryMs: Infinity }); // in a worker, whose one client is trusted
 */
export interface ServeIndexOptions {
  /** The most rows or groups in one answer. By default 1,000. */
  maxSize?: number;
  /**
   * A query that is estimated to take longer than this, in milliseconds, is refused. It also bounds what the queries of
   * one connection may cost together. By default 40.
   */
  maxQueryMs?: number;
}

/**
 * An index as one of a server's views, which `remote.index` queries.
 * @example
 * const views = { issues: serveIndex(index) satisfies ServedIndex };
 */
export interface ServedIndex<Queries = unknown, Context = never> {
  readonly [SERVED_INDEX]: Required<ServeIndexOptions> & { readonly indexFor: (context: Context) => Queries };
}

export type AnyIndex = IndexQueries<unknown, unknown, unknown>;

export function isServedIndex(view: unknown): view is ServedIndex<AnyIndex, unknown> {
  return SERVED_INDEX in Object(view);
}

/** The names of those views that are indexes. Without the server's types, any name. */
export type IndexNames<Views> = string extends keyof Views
  ? string
  : { [Name in keyof Views & string]: Views[Name] extends ServedIndex ? Name : never }[keyof Views & string];

export type IndexOf<View> =
  View extends ServedIndex<infer Queries> ? Queries : IndexQueries<unknown, unknown, Record<string, unknown>>;
