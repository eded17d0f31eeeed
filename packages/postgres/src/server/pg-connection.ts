// The server folder talks to PostgreSQL. No wait is without a deadline, and no backend process is left behind when a
// connection is dropped.
import type { Socket } from 'node:net';
import { Client, type QueryConfig } from 'pg';
import { SetUpError } from '../failures.js';
import type { Settings } from '../options.js';
import type { TimeSlicer } from '../time-slicer.js';
import { patienceOf, settingsSql } from './session-settings.js';

/** Query options that leave values as the server wrote them, whatever parsers the application has set. */
export const AS_TEXT = { rowMode: 'array', types: { getTypeParser: () => (text: string) => text } } as const;

/** A backend process of the server. A process id can be reused, but not with the same start time. */
export interface Backend {
  readonly pid: string;
  readonly start: string;
}

/**
 * Silence is counted in timer ticks, so that time for which this process was paused does not count as the server's
 * silence.
 */
const BEATS = 10;

/**
 * One connection to PostgreSQL. Whatever it is waiting for, it fails once the server has been silent for `timeoutMs`.
 */
export class PgConnection {
  readonly client: Client;
  /** Its backend process, once the connection is open. */
  backend: Backend | undefined = undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private waits = 0;
  private silentBeats = 0;
  private bytesRead = 0;
  private watchdog: NodeJS.Timeout | undefined = undefined;
  /** The reasons for which reading from the socket is paused. */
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
    // This is set after construction, because in pg a URL and the global defaults win over options.
    Object.assign(client, { binary: false });
    const parameters = (client as Client & { connectionParameters: { options?: string } })
      .connectionParameters;
    Object.assign(parameters, {
      // Until the backend's process id is known, it could not be terminated. So it starts with timeouts that end it by
      // itself.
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

  /** @param onConnected Called when the server has accepted the login. */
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
    // This lets a waiting backend notice that this process was killed. A server on Windows refuses the setting.
    await this.query('set client_connection_check_interval = 1000').catch((error) => {
      if (error.code !== '22023') throw error;
    });
  }

  /** Returns the rows of the last statement, as text. Queries run one after the other. */
  query(query: string | QueryConfig): Promise<string[][]> {
    const config = { ...AS_TEXT, ...(typeof query === 'string' ? { text: query } : query) };
    const answer = this.queue.then(() => this.client.query<string[]>(config));
    this.queue = answer.catch(() => {});
    return this.within(answer).then((results) => [results].flat().at(-1)!.rows);
  }

  /** Awaits other work on this connection, under the same deadline on silence. */
  within<R>(work: Promise<R>): Promise<R> {
    if (this.waits++ === 0) this.silentBeats = 0;
    return work.finally(() => this.waits--);
  }

  /** Resets the deadline, because another connection has seen that this one's backend is alive. */
  noteAlive(): void {
    this.silentBeats = 0;
  }

  pause(reason: string): void {
    this.pauses.add(reason);
    this.socket.pause();
  }

  resume(reason: string): void {
    if (this.pauses.delete(reason) && this.pauses.size === 0) this.socket.resume();
  }

  /** Pauses reading until the next time slice, if the current one is used up. */
  pace(slicer: TimeSlicer): void {
    if (this.pauses.has('turn') || !slicer.isOver) return;
    this.pause('turn');
    setImmediate(() => this.resume('turn'));
  }

  /** Closes the connection, and resolves when its backend has exited. */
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
