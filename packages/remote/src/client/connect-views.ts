/// <reference lib="esnext.disposable" preserve="true" />
// The client folder shows a server's views as streams, over a connection that comes and goes. Subscribers see only
// states that the server has had: an update is validated whole, and then shown in one transaction.
import type { Handle, ItemOf, Live } from 'deltaset';
import { type Observable, takeWhile } from 'rxjs';
import type { ActionDefinition, CallArgsOf, ResultOf } from '../wire/action-definition.js';
import type { Endpoint } from '../wire/channel.js';
import type { IndexNames, IndexOf, ServedIndex } from '../wire/served-index.js';
import { settingsOf } from '../wire/settings.js';
import { type RemoteType, checkTypes } from '../wire/types.js';
import type { ArgsOf, ValueOf, ViewDefinition } from '../wire/view-definition.js';
import { Client } from './client.js';
import { remoteIndex } from './remote-index.js';

/**
 * `connecting` until the first answer, and `stale` while the views may be behind: after a cut, or while a worker is silent.
 * @example
 * remote.status.subscribe((status: RemoteStatus) => (banner.hidden = status === 'live'));
 */
export type RemoteStatus = 'connecting' | 'live' | 'stale' | 'closed';

/**
 * The options of `connectViews`.
 * @example
 * connectViews(open, { onDisconnect: (reason) => console.log(reason) });
 */
export interface ConnectOptions {
  /** Hears why each connection, or attempt at one, has ended. */
  onDisconnect?(reason: string): void;
  /** The wait before trying again, which doubles with each failure. By default from 200 to 10,000. */
  minDelayMs?: number;
  maxDelayMs?: number;
  /** How long a call waits for a connection before it rejects. By default 10,000. */
  callWaitMs?: number;
  /** The greatest length of a server's message, in characters. By default 100,000,000. */
  maxMessageLength?: number;
  /** Classes of your own that items and arguments may hold, by the names that the server knows them by. */
  types?: Record<string, RemoteType>;
}

type AnyActions = Record<string, (args: unknown) => unknown>;

interface ViewOptions<View> {
  /** Identifies a list's rows, so that a row which changed while the connection was lost arrives as a `replace`. */
  keyOf?(item: ItemOf<ValueOf<View>>): unknown;
}

/**
 * The views of one server. `dispose` completes them and closes the connection; it leaves a Worker running.
 * @example
 * const remote: RemoteViews<typeof views> = connectViews(() => new WebSocket(url));
 */
export interface RemoteViews<Views, Actions = AnyActions> extends Handle {
  /** The current status, then each different one. */
  readonly status: Observable<RemoteStatus>;
  /**
   * A stream that runs the view for each subscriber, and starts when its first state arrives.
   * @param rest The arguments, or an Observable of them, whose new values reach the running pipeline; and options.
   */
  view<Name extends keyof Views & string>(
    name: Name,
    ...rest: undefined extends ArgsOf<Views[Name]>
      ? [args?: Live<ArgsOf<Views[Name]>>, options?: ViewOptions<Views[Name]>]
      : [args: Live<ArgsOf<Views[Name]>>, options?: ViewOptions<Views[Name]>]
  ): Observable<ValueOf<Views[Name]>>;
  /**
   * An index that the server offers through `serveIndex`, with the calls of a local one. Each stream starts when its first
   * answer arrives.
   */
  index<Name extends IndexNames<Views> & keyof Views>(name: Name): IndexOf<Views[Name]>;
  /**
   * Runs an action on the server, at most once unless it is `idempotent`. When it resolves, this client's views show all
   * that the action changed. It rejects with a `CallError`.
   */
  call<Name extends keyof Actions & string>(
    name: Name,
    ...args: undefined extends CallArgsOf<Actions[Name]>
      ? [args?: CallArgsOf<Actions[Name]>]
      : [args: CallArgsOf<Actions[Name]>]
  ): Promise<ResultOf<Actions[Name]>>;
  /** Gives up the connection, or the wait for one, and calls `open` now. Once `closed`, it does nothing. */
  reconnect(): void;
}

/**
 * Connects to `serveViews`. One transaction there is one here, across all views. After a cut the views keep their rows,
 * and when the connection is back they get the difference.
 *
 * Cost: that of the changes that reach the views, and their size once after each cut.
 * @param open Called for each attempt, so that credentials can be fresh.
 * @example
 * const remote = connectViews<typeof views>(() => new WebSocket(url));
 * remote.view('count').subscribe(console.log);
 */
export function connectViews<
  Views extends Record<string, ViewDefinition | ServedIndex> = Record<
    string,
    (args: Observable<unknown>) => Observable<unknown>
  >,
  Actions extends Record<string, ActionDefinition> = AnyActions,
>(open: () => Endpoint | PromiseLike<Endpoint>, options?: ConnectOptions): RemoteViews<Views, Actions> {
  if (typeof open !== 'function')
    throw new TypeError(
      'connectViews(open): expected a function that gives an endpoint, such as () => new WebSocket(url)',
    );
  const defaults = {
    onDisconnect() {},
    minDelayMs: 200,
    maxDelayMs: 10_000,
    callWaitMs: 10_000,
    maxMessageLength: 100_000_000,
    types: {},
  };
  const settings = settingsOf('connectViews', defaults, options);
  checkTypes('connectViews', settings.types);
  const client = new Client(open, settings);
  const dispose = (): void => client.dispose();
  return {
    status: client.status.pipe(takeWhile((status) => status !== 'closed', true)),
    view(name, ...[args, viewOptions]) {
      if (typeof name !== 'string')
        throw new TypeError(`remote.view(name): name must be a string, got ${String(name)}`);
      settingsOf('remote.view', { keyOf() {} }, viewOptions);
      return client.view(name, args, viewOptions?.keyOf) as Observable<never>;
    },
    index(name) {
      if (typeof name !== 'string')
        throw new TypeError(`remote.index(name): name must be a string, got ${String(name)}`);
      return remoteIndex(client, name, []) as never;
    },
    call(name, ...[args]) {
      if (typeof name !== 'string')
        throw new TypeError(`remote.call(name): name must be a string, got ${String(name)}`);
      return client.call(name, args) as Promise<never>;
    },
    reconnect: () => client.reconnect(),
    dispose,
    [Symbol.dispose]: dispose,
  };
}
