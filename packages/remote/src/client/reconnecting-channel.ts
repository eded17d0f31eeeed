import { Channel, type Endpoint } from '../wire/channel.js';
import { Heartbeat } from '../wire/heartbeat.js';
import {
  Breach,
  DISMISSED,
  FEATURES,
  type Feature,
  type Message,
  STOPPED,
  type Update,
  VERSION,
  type Welcome,
  checkLength,
  commonFeatures,
  expect,
  readMessage,
  reasonOf,
} from '../wire/protocol.js';

/** The limits and features that a server has announced in its welcome. */
export interface Terms {
  readonly features: readonly Feature[];
  readonly heartbeatMs: number;
  readonly maxMessageLength: number;
  readonly maxRate: number;
  readonly maxCalls: number;
  /** The actions that may be sent again. */
  readonly idempotent: readonly unknown[];
}

export interface ConnectionEvents {
  welcomed(terms: Terms): void;
  /** Hears of an update. It throws a Breach if the update is malformed. */
  updated(update: Update, length: number): void;
  /** Called once for each heartbeat. */
  beat(): void;
  /** Hears that a worker or a port has fallen silent, or has spoken again. */
  quiet(isQuiet: boolean): void;
  /** Hears of an error in a worker that has not answered the hello yet. The worker may still recover. */
  troubled(reason: string): void;
  cut(reason: string, isFinal: boolean): void;
}

export interface LinkSettings {
  readonly maxMessageLength: number;
  readonly minDelayMs: number;
  readonly maxDelayMs: number;
}

/** What is assumed until a server's welcome arrives. An older server announces no limits, and enforces its own. */
const ASSUMED: Terms = {
  features: [],
  heartbeatMs: 5000,
  maxMessageLength: Infinity,
  maxRate: 1000,
  maxCalls: 1,
  idempotent: [],
};
/** How long a probe waits for any sign of life. */
const PROBE_MS = 3000;
const NO_ANSWER = 'the server has not answered';

/**
 * | State | Waits for | Then |
 * | --- | --- | --- |
 * | `opening` | `open` to give an endpoint | `greeting` |
 * | `greeting` | the welcome | `connected` |
 * | `connected` | messages | `quiet`, if a worker or a port falls silent |
 * | `quiet` | any message | `connected` |
 * | `waiting` | the delay, or the page to wake | `opening` |
 *
 * A cut leads from any of them to `waiting`, or if it is final to `closed`, which nothing leads out of.
 */
type State = 'opening' | 'greeting' | 'connected' | 'quiet' | 'waiting' | 'closed';

/**
 * A connection that reconnects. It sends the hello, answers heartbeats, and retries with exponential backoff when it is
 * lost.
 */
export class ReconnectingChannel {
  private state: State = 'waiting';
  /** The latest channel, which may be closed. */
  private channel: Channel | undefined = undefined;
  /** The session id of the current connection attempt, if there is one. */
  private session: string | undefined = undefined;
  private terms = ASSUMED;
  private readonly heartbeat = new Heartbeat();
  /** While `waiting`, the timer of the next attempt. While `connected`, the deadline of a liveness probe. */
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private failures = 0;
  /** The pieces of an update that have arrived so far. */
  private pieces = '';

  constructor(
    private readonly open: () => Endpoint | PromiseLike<Endpoint>,
    private readonly settings: LinkSettings,
    private readonly events: ConnectionEvents,
  ) {}

  /** Drops the current connection or wait, and connects now. */
  reconnect(): void {
    if (this.state !== 'waiting') this.cut('the client is connecting anew', false);
    this.failures = 0;
    if (this.state === 'waiting') this.attempt();
  }

  /**
   * If it is waiting to reconnect, it connects now. If it is connected, it probes whether the socket is still alive.
   */
  check(): void {
    if (this.state === 'waiting') return this.reconnect();
    if (this.state !== 'connected' || !this.channel!.isSocket || this.timer) return;
    const canAsk = this.terms.features.includes('probe');
    if (canAsk) this.channel!.send({ deltaset: 'ping' });
    const waitMs = PROBE_MS + (canAsk ? 0 : this.terms.heartbeatMs);
    const due = Date.now() + waitMs;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      // If the page was paused meanwhile, the probe's answer may have arrived and not been read yet.
      if (Date.now() - due > PROBE_MS || this.channel!.hasBytes()) return this.check();
      this.cut(NO_ANSWER, false);
      this.check();
    }, waitMs);
  }

  send(text: string): void {
    this.channel!.send(text);
  }

  /**
   * Ends the connection.
   * @param worker A worker that is still serving. The next attempt sends its hello there, and does not call `open`.
   */
  cut(reason: string, isFinal: boolean, worker?: Channel): void {
    const { state, session, channel, settings } = this;
    if (state === 'closed') return;
    this.enter(isFinal ? 'closed' : 'waiting');
    this.session = undefined;
    this.pieces = '';
    if (state !== 'opening' && state !== 'waiting') {
      channel!.send({ deltaset: 'bye', session, reason, retry: false });
      channel!.close(reason);
    }
    if (!isFinal) {
      const delay = Math.min(settings.minDelayMs * 2 ** this.failures++, settings.maxDelayMs);
      // The delay has jitter, so that the clients of a server that has stopped do not all come back at once.
      this.timer = setTimeout(() => this.attempt(worker), delay * (0.5 + Math.random() / 2));
    }
    this.events.cut(reason, isFinal);
  }

  private enter(state: State): void {
    this.state = state;
    this.stopTimer();
    if (state === 'waiting' || state === 'closed') this.heartbeat.stop();
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private attempt(worker?: Channel): void {
    const session = (this.session = Math.random().toString(36).slice(2));
    this.enter('opening');
    this.startHeartbeat(ASSUMED);
    if (worker) return this.greetOn(worker);
    new Promise<Endpoint>((resolve) => resolve(this.open()))
      .then((endpoint) => this.use(endpoint, session))
      .catch((error) => this.session === session && this.cut(reasonOf(error), error instanceof Breach));
  }

  private use(endpoint: Endpoint, session: string): void {
    let channel: Channel;
    try {
      channel = new Channel('connectViews(open)', endpoint);
    } catch (error) {
      throw new Breach(reasonOf(error));
    }
    const isTheSame = channel.hasEndpointOf(this.channel);
    if (this.session !== session) return void (isTheSame || channel.close('no longer wanted'));
    if (isTheSame && !channel.isSocket && !channel.isShared)
      throw new Breach('connectViews(open): the port is closed; give a new one for each attempt');
    this.channel?.makeWayFor(channel);
    this.greetOn(channel);
  }

  private greetOn(channel: Channel): void {
    const { session } = this;
    this.channel = channel;
    this.enter('greeting');
    channel.listen({
      opened: () => this.greet(),
      received: (data) => {
        try {
          this.hear();
          if (this.session === session) this.receive(data);
        } catch (error) {
          if (this.session === session) this.cut(reasonOf(error), error instanceof Breach && error.isFinal);
        }
      },
      closed: (reason, isFinal) => this.cut(reason, isFinal),
      troubled: (reason, hasNotLoaded) => {
        if (this.state !== 'greeting') return;
        if (hasNotLoaded) this.cut(reason, false);
        else this.events.troubled(reason);
      },
    });
  }

  private greet(): void {
    this.channel!.send({ deltaset: 'hello', version: VERSION, session: this.session, features: FEATURES });
  }

  private hear(): void {
    this.heartbeat.heard();
    this.stopTimer();
    if (this.state !== 'quiet') return;
    this.enter('connected');
    this.events.quiet(false);
  }

  private receive(data: unknown): void {
    const channel = this.channel!;
    const message = readMessage(data, this.settings.maxMessageLength);
    if (message.deltaset === 'bye') return this.takeLeave(message);
    if (this.state === 'greeting') {
      if (message.deltaset === 'ping') return this.greet();
      if (message.deltaset === 'welcome' && message.session === this.session) return this.connect(message);
      // On a shared endpoint, this message was meant for an earlier attempt.
      return expect(channel.isShared, 'a welcome');
    }
    if (message.deltaset === 'ping') return channel.send({ deltaset: 'pong' });
    if (message.deltaset === 'pong' && this.terms.features.includes('probe')) return;
    expect(message.deltaset === 'piece' || (message.deltaset === 'update' && !this.pieces), 'an update');
    channel.send({ deltaset: 'ack' });
    if (message.deltaset === 'update') this.events.updated(message, (data as string).length);
    else this.takePiece(message);
  }

  private takePiece({ text, last }: Message & { deltaset: 'piece' }): void {
    const { maxMessageLength } = this.settings;
    expect(typeof text === 'string', 'a piece');
    checkLength(this.pieces.length + text.length, maxMessageLength);
    const whole = this.pieces + text;
    this.pieces = last ? '' : whole;
    if (!last) return;
    const update = readMessage(whole, maxMessageLength);
    expect(update.deltaset === 'update', 'an update');
    this.events.updated(update, whole.length);
  }

  private takeLeave({ reason, retry, session = this.session }: Message & { deltaset: 'bye' }): void {
    expect(typeof reason === 'string', 'a reason');
    const stillServes = this.channel!.isShared && reason !== STOPPED && reason !== DISMISSED;
    if (session === this.session) this.cut(reason, retry === false, stillServes ? this.channel : undefined);
  }

  private connect(welcome: Welcome): void {
    const { heartbeatMs, maxMessageLength = ASSUMED.maxMessageLength, maxRate = ASSUMED.maxRate } = welcome;
    const { maxCalls = ASSUMED.maxCalls, idempotent } = welcome;
    const isPositive = (value: unknown): boolean => typeof value === 'number' && value > 0;
    expect(isPositive(heartbeatMs) && heartbeatMs < 2 ** 31, 'a heartbeat');
    expect(isPositive(maxMessageLength) && isPositive(maxRate) && isPositive(maxCalls), 'limits');
    this.enter('connected');
    this.startHeartbeat({
      features: commonFeatures(welcome.features),
      heartbeatMs,
      maxMessageLength,
      maxRate,
      maxCalls: Math.max(1, Math.floor(maxCalls)),
      idempotent: Array.isArray(idempotent) ? idempotent : [],
    });
    this.events.welcomed(this.terms);
  }

  private startHeartbeat(terms: Terms): void {
    this.terms = terms;
    this.heartbeat.start(
      terms.heartbeatMs,
      () => this.isAmidMessage(),
      // A late timer is the only sign that the machine has slept, after which the socket may be dead.
      (isLate) => (isLate ? this.check() : this.beat()),
    );
  }

  private isAmidMessage(): boolean {
    if (this.state !== 'connected' || !this.channel!.hasBytes()) return false;
    // An older server's pings are queued behind its long message, yet it expects pongs meanwhile.
    this.channel!.send({ deltaset: 'pong' });
    return true;
  }

  private beat(): void {
    const { state } = this;
    if (this.heartbeat.isSilent) {
      if (state === 'opening' || this.channel!.isSocket) return this.cut(NO_ANSWER, false);
      if (state !== 'connected') return;
      this.enter('quiet');
      return this.events.quiet(true);
    }
    if (state !== 'connected') return;
    // The backoff is reset only once a connection has lasted, so that one which is dropped at once is not retried at
    // full speed.
    this.failures = 0;
    this.events.beat();
  }
}
