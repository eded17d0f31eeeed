import type { ActionDefinition } from '../wire/action-definition.js';
import type { RemoteType } from '../wire/types.js';

export interface Failed<Context> {
  /** The name of the view, or of the action. */
  view: string;
  /** The name of the action, if it was an action that failed. */
  action?: string;
  context: Context;
}

/**
 * The options of `serveViews`. A client that breaks a limit is closed, with the limit's name.
 * @example
 * serveViews(views, { exposeError: (error) => (error instanceof Forbidden ? error.message : undefined) });
 */
export interface ServeOptions<Context = unknown, Actions = Record<string, ActionDefinition>> {
  /** What clients may `call`, by name. */
  actions?: Actions;
  /** The text that a client may see of a view's or an action's error. By default none: it only learns of the failure. */
  exposeError?(error: unknown, about: Failed<Context>): string | undefined;
  /** Hears of each failed pipeline and action. By default, `console.error`. */
  onError?(error: unknown, about: Failed<Context>): void;
  /** Hears why a connection has ended. */
  onClose?(reason: string, context: Context): void;
  /** The greatest length of a client's message, in characters. By default 1,000,000. */
  maxMessageLength?: number;
  /** How deep arguments may nest. By default 32. */
  maxDepth?: number;
  /** How many requests a client may make in a second, each 10,000 characters counting as one more. By default 1,000. */
  maxRate?: number;
  /** How many views a connection may have open. By default 1,000. */
  maxViews?: number;
  /** How many calls a connection may have under way. A client holds further ones back. By default 100. */
  maxCalls?: number;
  /** How long an action may run. After that, its client is told that the outcome is unknown. By default 60,000. */
  callTimeoutMs?: number;
  /** How many rows a view may have. One that has more fails, and the others go on. By default there is no limit. */
  maxRows?: number;
  /** A socket that is silent for three of these is taken for dead. By default 5,000. */
  heartbeatMs?: number;
  /** Classes of your own that items and arguments may hold, by name. */
  types?: Record<string, RemoteType>;
}

export type ServerSettings = Required<ServeOptions>;

export const SERVER_DEFAULTS: ServerSettings = {
  actions: {},
  exposeError: () => undefined,
  onError: (error, { view, action }) =>
    console.error(`deltaset: the remote ${action ? 'action' : 'view'} ${view} has failed:`, error),
  onClose() {},
  maxMessageLength: 1_000_000,
  maxDepth: 32,
  maxRate: 1000,
  maxViews: 1000,
  maxCalls: 100,
  callTimeoutMs: 60_000,
  maxRows: Infinity,
  heartbeatMs: 5000,
  types: {},
};
