import type { Socket } from 'node:net';
import { Client, type QueryConfig } from 'pg';
import { SetUpError } from '../failures.js';
import type { Settings } from '../options.js';
import type { Turns } from '../turns.js';
import { patienceOf, settingsSql } from './session-settings.js';

/** Query options that leave values as the server wrote them, whatever parsers the application has set. */
export const AS_TEXT = { rowMode: 'array', types: { getTypeParser: () => (text: string) => text } } as const;

/** A process of the server. Its id may be used again, but not with the same start. */
export interface Backend {
  readonly pid: string;
  readonly start: string;
}

/** Silence is counted in beats, so the time for which this process stood still is not held against the server. */
const BEATS = 10;

/** One connection. Whatever it waits for, it ends when the server has been silent for `timeoutMs`. */
export class Link {
  readonly client: Client;
  /** Known once it is open. */
  backend: Backend | undefined = undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private waits = 0;
  private silentBeats = 0;
  private bytesRead = 0;
  private watchdog: NodeJS.Timeout | undefined = undefined;
  /** Why nothing is read for now. */
  private readonly pauses = new Set<string>();

  constructor(
    private readonly settings: Settings,
    private readonly kind: 'ordinary' | 'replication',
    onError: (error: Error) => void,
  ) {
    const client = (this.client = new Client({
      fallback_application_name: 'deltaset',
      keepAlive: true,
      keepAliveInitialDelayMillis: settings.timeoutMs,
      ...settings.connection,
    }));
    // Set afterwards, since in pg a URL and the global defaults win over options.
    Object.assign(client, { binary: false });
    const parameters = (client as Client & { connectionParameters: { options?: string } })
      .connectionParameters;
    Object.assign(parameters, {
      // Until we know a process, we could not end it. So until then it ends by itself.
      options: `${parameters.options ?? ''} -c statement_timeout=0 -c idle_session_timeout=${patienceOf(settings)}`,
      replication: kind === 'replication' && 'database',
      query_timeout: false,
      statement_timeout: false,
    });
    client.on('error', onError);
  }

  private get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  get isDestroyed(): boolean {
    return this.socket.destroyed;
  }

  get isIdle(): boolean {
    return this.backend !== undefined && this.waits === 0 && !this.isDestroyed;
  }

  /** @param onConnected Hears that the server has let us in. */
  async open(onConnected?: () => void): Promise<void> {
    this.watchdog = setInterval(() => this.beat(), this.settings.timeoutMs / BEATS).unref();
    const tooOld = new SetUpError('it needs PostgreSQL 15 or later');
    await this.within(this.client.connect()).catch((error) => {
      throw error.code === '42704' && error.message.includes('idle_session_timeout') ? tooOld : error;
    });
    onConnected?.();
    const [[version, pid, start]] = await this.query(
      `select current_setting('server_version_num'), pid, extract(epoch from backend_start)
       from pg_stat_get_activity(pg_backend_pid())`,
    );
    this.backend = { pid, start };
    if (Number(version) < 150_000) throw tooOld;
    await this.query(settingsSql(this.client, this.settings, this.kind === 'replication'));
    // With this, a process that waits notices that ours was killed. A server on Windows refuses it.
    await this.query('set client_connection_check_interval = 1000').catch((error) => {
      if (error.code !== '22023') throw error;
    });
  }

  /** The rows of the last statement, as text. Queries take turns. */
  query(query: string | QueryConfig): Promise<string[][]> {
    const config = { ...AS_TEXT, ...(typeof query === 'string' ? { text: query } : query) };
    const answer = this.queue.then(() => this.client.query<string[]>(config));
    this.queue = answer.catch(() => {});
    return this.within(answer).then((results) => [results].flat().at(-1)!.rows);
  }

  /** Puts other work of this connection under its deadline. */
  within<R>(work: Promise<R>): Promise<R> {
    if (this.waits++ === 0) this.silentBeats = 0;
    return work.finally(() => this.waits--);
  }

  /** For a sign of life that has come by another way. */
  vouch(): void {
    this.silentBeats = 0;
  }

  pause(reason: string): void {
    this.pauses.add(reason);
    this.socket.pause();
  }

  resume(reason: string): void {
    if (this.pauses.delete(reason) && this.pauses.size === 0) this.socket.resume();
  }

  /** Reads no more until the next turn, if this one is over. */
  pace(turns: Turns): void {
    if (this.pauses.has('turn') || !turns.isOver) return;
    this.pause('turn');
    setImmediate(() => this.resume('turn'));
  }

  /** Resolves when its process has gone. */
  async end(): Promise<void> {
    await this.within(this.client.end());
    this.destroy();
  }

  destroy(reason?: Error): void {
    clearInterval(this.watchdog);
    this.socket.destroy(reason);
  }

  private beat(): void {
    const { bytesRead } = this.socket;
    const isSilent = this.waits > 0 && this.pauses.size === 0 && bytesRead === this.bytesRead;
    this.bytesRead = bytesRead;
    this.silentBeats = isSilent ? this.silentBeats + 1 : 0;
    if (this.silentBeats >= BEATS)
      this.destroy(new Error(`the server has been silent for ${this.settings.timeoutMs} ms`));
  }
}
