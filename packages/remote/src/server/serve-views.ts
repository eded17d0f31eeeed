/// <reference lib="esnext.disposable" preserve="true" />
// The server folder runs views and actions for remote clients. A Connection guards one endpoint, and its Session holds
// that client's views. Each update that a client gets is the result of whole transactions, and no client's input can
// end another's views.
import type { Handle } from 'deltaset';
import type { ActionDefinition, CallContextOf } from '../wire/action-definition.js';
import { Channel, type Endpoint } from '../wire/channel.js';
import { DISMISSED, STOPPED } from '../wire/protocol.js';
import { type ServedIndex, isServedIndex } from '../wire/served-index.js';
import { settingsOf } from '../wire/settings.js';
import { checkTypes } from '../wire/types.js';
import type { ContextOf, Schema, ViewDefinition } from '../wire/view-definition.js';
import { Connection } from './connection.js';
import { SERVER_DEFAULTS, type ServeOptions } from './options.js';
import { FairScheduler } from './fair-scheduler.js';
import { SharedViews } from './indexes/shared-views.js';
import { Pacer } from './pacer.js';
import { RunningCalls } from './running-calls.js';

/**
 * One client's connection to a server. `dispose` closes it, and the client tries again.
 * @example
 * const connection: ServedConnection = server.accept(socket, user);
 */
export interface ServedConnection extends Handle {
  /** Closes it for good: the client becomes `closed`, and its views fail with the reason. */
  signOut(reason?: string): void;
}

/**
 * What a server is doing, as plain data.
 * @example
 * response.end(JSON.stringify(server.stats() satisfies ServerStats));
 */
export interface ServerStats {
  /** How many endpoints it serves now. */
  connections: number;
  /** How many views they have. */
  views: number;
  /** How many of those views wait for their turn to be opened, or to be given new arguments. */
  waiting: number;
  /** How many calls have yet to be answered. */
  calls: number;
  /** The bytes sent since the server started, without a socket's framing and compression. */
  bytesSent: number;
}

/**
 * Serves views to any number of connections. `dispose` closes them all, and their clients try again.
 * @example
 * sockets.on('connection', (socket, request) => server.accept(socket, userOf(request)));
 */
export interface ViewServer<Context = unknown> extends Handle {
  /**
   * Serves one connection, until either side closes it. After `dispose`, it closes it at once.
   * @param context What is known of its user.
   */
  accept(
    endpoint: Endpoint,
    ...context: undefined extends Context ? [context?: Context] : [context: Context]
  ): ServedConnection;
  /** How many endpoints it serves now. */
  readonly connections: number;
  /** Cost: O(connections). */
  stats(): ServerStats;
}

/**
 * Offers views, and actions, to `connectViews`. Each client's view is a subscription of its own, unless it is of `serveIndex`.
 * One transaction is one message to a client, but a slow client or a busy server has fewer, netted ones. What clients ask for is done in short turns among them.
 *
 * Cost: each view's pipeline, and O(log n) a change that reaches it. What waits for a client is bounded by its views.
 * @example
 * serveViews({ count: () => flights.connect().pipe(count()) }).accept(self);
 */
export function serveViews<
  Views extends Record<string, ViewDefinition | ServedIndex>,
  Actions extends Record<string, ActionDefinition> = Record<never, never>,
>(
  views: Views,
  options?: ServeOptions<ContextOf<Views> & CallContextOf<NoInfer<Actions>>, Actions>,
): ViewServer<ContextOf<Views> & CallContextOf<Actions>> {
  const settings = settingsOf('serveViews', SERVER_DEFAULTS, options);
  checkTypes('serveViews', settings.types);
  if (Object(views) !== views)
    throw new TypeError(`serveViews(views): expected an object of views, got ${String(views)}`);
  const named = new Map(Object.entries<ViewDefinition | ServedIndex>(views));
  for (const [name, view] of named) {
    if (typeof view === 'function' || isServedIndex(view)) continue;
    const { open, args } = Object(view) as { open?: unknown; args?: Partial<Schema> };
    if (typeof open !== 'function' || !args?.['~standard'])
      throw new TypeError(
        `serveViews(views): ${name} must be a function, or { args, open } with a Standard Schema; for an index, use serveIndex`,
      );
  }
  const actions = new Map(Object.entries(settings.actions));
  for (const [name, action] of actions) {
    if (typeof action === 'function') continue;
    const { run, args, idempotent = false, ...rest } = { ...action };
    const isSchema = args === undefined || args?.['~standard'];
    if (
      typeof run !== 'function' ||
      !isSchema ||
      typeof idempotent !== 'boolean' ||
      Object.keys(rest).length > 0
    )
      throw new TypeError(
        `serveViews: the action ${name} must be a function, or { args, run, idempotent } with a Standard Schema`,
      );
  }
  const connections = new Set<Connection>();
  const ofAllConnections = {
    scheduler: new FairScheduler(),
    pacer: new Pacer(),
    sharedViews: new SharedViews(),
    runningCalls: new RunningCalls(),
  };
  let [isDisposed, bytesSent] = [false, 0];
  const sent = (text: string): void => void (bytesSent += globalThis.Buffer?.byteLength(text) ?? text.length);
  return {
    accept(endpoint, ...[context]) {
      const channel = new Channel('accept(endpoint)', endpoint);
      const connection: Connection = new Connection(
        channel,
        { views: named, actions, settings, context, ...ofAllConnections },
        { sent, closed: () => connections.delete(connection) },
      );
      connections.add(connection);
      if (isDisposed) connection.close(STOPPED, true);
      else connection.start();
      return {
        signOut(reason = 'the server has signed the user out') {
          if (typeof reason !== 'string')
            throw new TypeError(`signOut(reason): reason must be a string, got ${typeof reason}`);
          connection.close(reason, false);
        },
        ...handleOf(() => connection.close(DISMISSED, true)),
      };
    },
    get connections() {
      return connections.size;
    },
    stats() {
      const stats = { connections: connections.size, views: 0, waiting: 0, calls: 0, bytesSent };
      for (const { session } of connections) {
        stats.views += session?.load.views ?? 0;
        stats.calls += session?.load.calls ?? 0;
        stats.waiting += session?.load.waiting ?? 0;
      }
      return stats;
    },
    ...handleOf(() => {
      isDisposed = true;
      for (const connection of connections) connection.close(STOPPED, true);
    }),
  };
}

function handleOf(dispose: () => void): Handle {
  return { dispose, [Symbol.dispose]: dispose };
}
