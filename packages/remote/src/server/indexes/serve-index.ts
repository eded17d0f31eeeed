// This folder serves an index to many clients. Clients with equal queries within equal conditions watch one SharedView.
// A client remembers only the frame that it was last sent, so an edit costs nothing for each client, and the difference
// between two frames is written once for all who need it.
import { INDEX, type IndexQueries } from 'deltaset';
import { SERVED_INDEX, type ServeIndexOptions, type ServedIndex } from '../../wire/served-index.js';

const DEFAULTS = { maxSize: 1000, maxQueryMs: 40 };

/**
 * Offers an index as one of the views of `serveViews`. Clients query it through `remote.index`, with the calls and the
 * types of a local index. A query that is bad, too large or too dear fails its own view, with the reason.
 *
 * Cost: one view of the index for each different query, however many clients watch it.
 * @param index An index; or a function from a connection's context to the rows that it may see, which is called for each
 * view that the connection opens.
 * @example
 * serveViews({ issues: serveIndex((user: User) => index.within({ team: user.team }), { maxSize: 500 }) });
 */
export function serveIndex<T, K, Values, Context = unknown>(
  index: IndexQueries<T, K, Values> | ((context: Context) => IndexQueries<T, K, Values>),
  options: ServeIndexOptions = {},
): ServedIndex<IndexQueries<T, K, Values>, NoInfer<Context>> {
  const limits = { ...DEFAULTS };
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(DEFAULTS, name))
      throw new TypeError(`serveIndex: there is no option ${name}; there are maxSize, maxQueryMs`);
    if (value !== undefined && !(typeof value === 'number' && value > 0))
      throw new TypeError(`serveIndex: ${name} must be a number above 0, got ${String(value)}`);
    if (value !== undefined) limits[name as keyof typeof limits] = value;
  }
  if (typeof index !== 'function') checkLocal(index);
  const indexFor = (context: Context): IndexQueries<T, K, Values> =>
    typeof index === 'function' ? checkLocal(index(context)) : index;
  return { [SERVED_INDEX]: { ...limits, indexFor } };
}

function checkLocal<Queries>(index: Queries): Queries {
  if (Object(index)[INDEX]?.estimate) return index;
  // If the function was async by mistake, its rejection must not end the process.
  Promise.resolve(index).catch(() => {});
  throw new TypeError(
    `serveIndex: expected an index, or a function that gives one, as from createIndex or within; got ${String(index)}`,
  );
}
