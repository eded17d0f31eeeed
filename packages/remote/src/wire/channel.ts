import { isOurs } from './protocol.js';

/**
 * One end of a connection: a MessagePort, a Worker, a worker's own scope, or a WebSocket, open or still opening. Node's
 * and those of `ws` are ones too.
 * @example
 * const endpoint: Endpoint = new WebSocket('wss://example.com/views');
 */
export type Endpoint =
  { postMessage(message: string): void } | { send(data: string): void; readonly readyState: number };

type Listener = (event: never) => void;

/** All that any of them has. */
interface Anything {
  postMessage?(message: string): void;
  send?(data: string): void;
  readonly readyState?: number;
  readonly bufferedAmount?: number;
  addEventListener?(type: string, listener: Listener): void;
  removeEventListener?(type: string, listener: Listener): void;
  on?(type: string, listener: Listener): void;
  off?(type: string, listener: Listener): void;
  start?(): void;
  close?(code?: number, reason?: string): void;
  terminate?(): unknown;
}

export interface ChannelEvents {
  opened(): void;
  received(data: unknown): void;
  closed(reason: string): void;
}

const [CONNECTING, OPEN] = [0, 1];
const ignore = (): void => {};

/** Any endpoint, as one thing. */
export class Channel {
  /** A worker, or its scope: the application may send messages of its own on it, and it outlives a connection. */
  readonly isShared: boolean;
  private readonly endpoint: Anything;
  private readonly isSocket: boolean;
  private stops: (() => void)[] = [];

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
  }

  /** How much waits in a socket to be sent. */
  get unsent(): number {
    return this.endpoint.bufferedAmount ?? 0;
  }

  listen(events: ChannelEvents): void {
    const { endpoint, isShared } = this;
    const received = (data: unknown): unknown => (isShared && !isOurs(data)) || events.received(data);
    if (!endpoint.addEventListener) {
      this.on('message', received);
      this.on('error', (error: Error) => events.closed(`the worker has failed: ${error?.message}`));
      this.on('exit', () => events.closed('the worker has ended'));
    } else {
      this.on('message', ({ data }: MessageEvent) => received(data));
      this.on('close', ({ reason }: CloseEvent) => events.closed(reason || 'the connection was closed'));
    }
    // A close follows. `ws` throws an error that no one listens to, even after that.
    if (this.isSocket) endpoint.addEventListener?.('error', ignore);
    endpoint.start?.();
    if (endpoint.readyState === CONNECTING) this.on('open', () => events.opened());
    else if (this.isSocket && endpoint.readyState !== OPEN) events.closed('the connection was closed');
    else events.opened();
  }

  send(message: object | string): void {
    const { endpoint } = this;
    const text = typeof message === 'string' ? message : JSON.stringify(message);
    if (!this.isSocket) endpoint.postMessage!(text);
    else if (endpoint.readyState === OPEN) endpoint.send!(text);
  }

  /** Stops listening, and closes the endpoint unless it is shared. */
  close(reason: string): void {
    for (const stop of this.stops.splice(0)) stop();
    if (this.isShared) return;
    if (!this.isSocket) return this.endpoint.close?.();
    // A peer that does not read would keep all of that in memory for as long as a polite close waits.
    if (this.unsent > 0 && this.endpoint.terminate) this.endpoint.terminate();
    else this.endpoint.close?.(1000, reason.replace(/[^ -~]/g, '?').slice(0, 120));
  }

  /** Ends a worker that another has taken the place of. */
  makeWayFor(next: Channel): void {
    if (this.isShared && this.endpoint !== next.endpoint) this.endpoint.terminate?.();
  }

  private on(type: string, listener: Listener): void {
    const { endpoint } = this;
    (endpoint.addEventListener ?? endpoint.on)!.call(endpoint, type, listener);
    this.stops.push(() => (endpoint.removeEventListener ?? endpoint.off)?.call(endpoint, type, listener));
  }
}
