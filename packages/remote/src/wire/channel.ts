import { isOurs, reasonOf } from './protocol.js';

/**
 * One end of a connection: a MessagePort, a Worker, a worker's own scope, or a WebSocket, open or still opening. Node's
 * and those of `ws` are ones too.
 * @example
 * const endpoint: Endpoint = new WebSocket('wss://example.com/views');
 */
export type Endpoint =
  { postMessage(message: string): void } | { send(data: string): void; readonly readyState: number };

type Listener = (event: never) => void;

/** The union of the members of all kinds of endpoint. */
interface Anything {
  postMessage?(message: string): void;
  send?(data: string): void;
  readonly readyState?: number;
  readonly bufferedAmount?: number;
  addEventListener?(type: string, listener: Listener): void;
  removeEventListener?(type: string, listener: Listener): void;
  on?(type: string, listener: Listener): void;
  off?(type: string, listener: Listener): void;
  /** The TCP socket under a `ws` WebSocket. Only it can tell that part of a message has arrived. */
  readonly _socket?: { readonly bytesRead?: number } | null;
  start?(): void;
  close?(code?: number, reason?: string): void;
  terminate?(): unknown;
}

export interface ChannelEvents {
  opened(): void;
  received(data: unknown): void;
  /** @param isFinal Whether reconnecting would fail in the same way. */
  closed(reason: string, isFinal: boolean): void;
  /** A browser's Worker has an uncaught error, or has not loaded. */
  troubled?(reason: string, hasNotLoaded: boolean): void;
}

const [CONNECTING, OPEN] = [0, 1];
const TOO_BIG = 1009;
const TOO_LONG = 'a message is longer than the socket allows; see its maxPayload';
const ignore = (): void => {};

/** One interface for a WebSocket, a MessagePort and a worker. */
export class Channel {
  /**
   * True for a worker or its global scope. The application may send its own messages on such an endpoint, and it
   * outlives a connection.
   */
  readonly isShared: boolean;
  /**
   * Only a socket can die without notice. The peer of any other endpoint is on this machine, so silence means that it
   * is busy or paused.
   */
  readonly isSocket: boolean;
  private readonly endpoint: Anything;
  private events: ChannelEvents | undefined = undefined;
  private stops: (() => void)[] = [];
  private bytesRead = 0;

  constructor(call: string, endpoint: Endpoint) {
    const given = (this.endpoint = (endpoint ?? {}) as Anything);
    this.isSocket = typeof given.send === 'function' && typeof given.readyState === 'number';
    if (!(this.isSocket || given.postMessage) || !(given.addEventListener ?? given.on))
      throw new TypeError(
        `${call}: expected a MessagePort, a Worker, a worker's scope or a WebSocket, got ${String(endpoint)}`,
      );
    const { parentPort } = globalThis.process?.getBuiltinModule?.('node:worker_threads') ?? {};
    this.isShared =
      !this.isSocket && (!!given.terminate || [globalThis, parentPort].includes(endpoint as never));
    // `ws` throws an `error` event that has no listener, even when the socket is closed while it is still opening.
    if (this.isSocket) (given.addEventListener ?? given.on)!.call(given, 'error', ignore);
  }

  /** How much waits in a socket to be sent. */
  get unsent(): number {
    return this.endpoint.bufferedAmount ?? 0;
  }

  /** Whether bytes have come that are no whole message yet, since the last call. */
  hasBytes(): boolean {
    const before = this.bytesRead;
    this.bytesRead = this.endpoint._socket?.bytesRead ?? 0;
    return this.bytesRead > before;
  }

  hasEndpointOf(other: Channel | undefined): boolean {
    return this.endpoint === other?.endpoint;
  }

  listen(events: ChannelEvents): void {
    const { endpoint, isShared } = this;
    this.events = events;
    const received = (data: unknown): void => {
      this.hasBytes();
      if (!isShared || isOurs(data)) events.received(data);
    };
    if (!endpoint.addEventListener) {
      this.on('message', received);
      this.on('error', (error: Error) => events.closed(`the worker has failed: ${error?.message}`, false));
      this.on('exit', () => events.closed('the worker has ended', false));
    } else {
      let fault: string | undefined;
      this.on('message', ({ data }: MessageEvent) => received(data));
      this.on('error', ({ message, error }: ErrorEvent) => {
        fault = message;
        if (error?.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') events.closed(TOO_LONG, true);
        if (this.isSocket) return;
        // A script that cannot be fetched or parsed gives no message, and one that throws does.
        events.troubled?.(`the worker has failed: ${message || 'its script could not be loaded'}`, !message);
      });
      this.on('close', ({ code, reason }: CloseEvent) =>
        code === TOO_BIG
          ? events.closed(TOO_LONG, true)
          : events.closed(reason || fault || 'the connection was closed', false),
      );
    }
    this.guarded(() => endpoint.start?.());
    if (endpoint.readyState === CONNECTING) this.on('open', () => events.opened());
    else if (this.isSocket && endpoint.readyState !== OPEN) events.closed('the connection was closed', false);
    else events.opened();
  }

  send(message: object | string): void {
    const { endpoint } = this;
    const text = typeof message === 'string' ? message : JSON.stringify(message);
    this.guarded(() => {
      if (!this.isSocket) endpoint.postMessage!(text);
      else if (endpoint.readyState === OPEN) endpoint.send!(text);
    });
  }

  /**
   * Stops listening, and closes the endpoint unless it is shared.
   * @param mustArrive Whether the peer needs the messages that are still buffered.
   */
  close(reason: string, mustArrive = false): void {
    const { endpoint } = this;
    this.events = undefined;
    for (const stop of this.stops.splice(0)) this.guarded(stop);
    if (this.isShared) return;
    this.guarded(() => {
      if (!this.isSocket) endpoint.close?.();
      // A graceful close would keep the buffered messages in memory for as long as a peer that does not read stays
      // connected.
      else if (this.unsent > 0 && endpoint.terminate && !mustArrive) endpoint.terminate();
      else endpoint.close?.(1000, reason.replace(/[^ -~]/g, '?').slice(0, 120));
    });
  }

  /** Terminates this channel's worker, if the next channel has another. */
  makeWayFor(next: Channel): void {
    if (this.isShared && !this.hasEndpointOf(next)) this.guarded(() => this.endpoint.terminate?.());
  }

  /**
   * Runs an action on the endpoint. If it throws, the endpoint has closed. That is reported later, so as not to
   * re-enter the caller.
   */
  private guarded(action: () => void): void {
    const { events } = this;
    try {
      action();
    } catch (error) {
      void Promise.resolve().then(() => this.events === events && events?.closed(reasonOf(error), false));
    }
  }

  private on(type: string, listener: Listener): void {
    const { endpoint } = this;
    (endpoint.addEventListener ?? endpoint.on)!.call(endpoint, type, listener);
    this.stops.push(() => (endpoint.removeEventListener ?? endpoint.off)?.call(endpoint, type, listener));
  }
}
