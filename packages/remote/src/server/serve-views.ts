/// <reference lib="esnext.disposable" preserve="true" />
import type { Handle } from 'deltaset';
import { Channel, type Endpoint } from '../wire/channel.js';
import { settingsOf } from '../wire/settings.js';
import type { ContextOf, ViewDefinition } from '../wire/view-definition.js';
import { Connection } from './connection.js';
import { SERVER_DEFAULTS, type ServeOptions } from './options.js';

/**
 * Serves views to any number of connections. `dispose` closes them all, and their clients try again.
 * @example
 * sockets.on('connection', (socket, request) => server.accept(socket, userOf(request)));
 */
export interface ViewServer<Context = unknown> extends Handle {
  /** Serves one connection, until it closes or the result is disposed. @param context What is known of its user. */
  accept(
    endpoint: Endpoint,
    ...context: undefined extends Context ? [context?: Context] : [context: Context]
  ): Handle;
  /** How many endpoints it serves now. */
  readonly connections: number;
}

/**
 * Offers views to `connectViews`. Each client's view is a subscription of its own. One transaction is one message to a
 * client, and a slow one gets fewer, netted ones.
 *
 * Cost: each view's pipeline, and O(log n) a change that reaches it. What waits for a client is bounded by its views.
 * @example
 * serveViews({ count: () => flights.connect().pipe(count()) }).accept(self);
 */
export function serveViews<Views extends Record<string, ViewDefinition>>(
  views: Views,
  options?: ServeOptions<ContextOf<Views>>,
): ViewServer<ContextOf<Views>> {
  const settings = settingsOf('serveViews', SERVER_DEFAULTS, options);
  if (Object(views) !== views)
    throw new TypeError(`serveViews(views): expected an object of views, got ${String(views)}`);
  const named = new Map(Object.entries<ViewDefinition>(views));
  for (const [name, view] of named) {
    if (typeof view !== 'function' && (typeof view?.open !== 'function' || !view.args?.['~standard']))
      throw new TypeError(
        `serveViews(views): ${name} must be a function, or { args, open } with a Standard Schema`,
      );
  }
  const connections = new Set<Connection>();
  let isDisposed = false;
  return {
    accept(endpoint, ...[context]) {
      const channel = new Channel('accept(endpoint)', endpoint);
      if (isDisposed) throw new Error('Cannot accept a connection after dispose()');
      const connection: Connection = new Connection(channel, { views: named, settings, context }, () =>
        connections.delete(connection),
      );
      connections.add(connection);
      connection.start();
      return handleOf(() => connection.close('the server has closed the connection'));
    },
    get connections() {
      return connections.size;
    },
    ...handleOf(() => {
      isDisposed = true;
      for (const connection of connections) connection.close('the server has stopped');
    }),
  };
}

function handleOf(dispose: () => void): Handle {
  return { dispose, [Symbol.dispose]: dispose };
}
