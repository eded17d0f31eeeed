import { Channel, type Endpoint } from '../wire/channel.js';
import {
  Breach,
  type Message,
  type News,
  SILENT_BEATS,
  VERSION,
  expect,
  readMessage,
  reasonOf,
} from '../wire/protocol.js';

export interface LinkEvents {
  welcomed(): void;
  /** May throw a Breach. */
  updated(views: News[], length: number): void;
  /** Once a heartbeat. */
  beat(): void;
  cut(reason: string, isFinal: boolean): void;
}

export interface LinkSettings {
  readonly maxMessageLength: number;
  readonly minDelayMs: number;
  readonly maxDelayMs: number;
}

/** Until a server has said what its own is. */
const FIRST_HEARTBEAT_MS = 5000;

/** A connection that comes back: it greets, answers heartbeats, and after a cut tries again, ever more slowly. */
export class Link {
  /** The latest channel, even after its cut. */
  private channel: Channel | undefined = undefined;
  /** Names the attempt that is under way, if one is. */
  private session: string | undefined = undefined;
  isWelcome = false;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private silentBeats = 0;
  private failures = 0;

  constructor(
    private readonly open: () => Endpoint | PromiseLike<Endpoint>,
    private readonly settings: LinkSettings,
    private readonly events: LinkEvents,
  ) {}

  attempt(): void {
    const session = (this.session = Math.random().toString(36).slice(2));
    const failed = (error: unknown): unknown =>
      this.session === session && this.cut(reasonOf(error), error instanceof Breach);
    this.silentBeats = 0;
    this.startHeartbeat(FIRST_HEARTBEAT_MS);
    new Promise<Endpoint>((resolve) => resolve(this.open()))
      .then((endpoint) => this.use(endpoint, session))
      .catch(failed);
  }

  send(text: string): void {
    this.channel!.send(text);
  }

  cut(reason: string, isFinal: boolean): void {
    const { session, channel, settings } = this;
    clearTimeout(this.timer);
    this.session = undefined;
    this.isWelcome = false;
    if (session) channel?.send({ deltaset: 'bye', session, reason, retry: false });
    channel?.close(reason);
    if (!isFinal) {
      const delay = Math.min(settings.minDelayMs * 2 ** this.failures++, settings.maxDelayMs);
      // At random, so that the clients of a server that has stopped do not all come back at once.
      this.timer = setTimeout(() => this.attempt(), delay * (0.5 + Math.random() / 2));
    }
    this.events.cut(reason, isFinal);
  }

  private use(endpoint: Endpoint, session: string): void {
    let channel: Channel;
    try {
      channel = new Channel('connectViews(open)', endpoint);
    } catch (error) {
      throw new Breach(reasonOf(error));
    }
    if (this.session !== session) return channel.close('no longer wanted');
    this.channel?.makeWayFor(channel);
    this.channel = channel;
    channel.listen({
      opened: () => this.greet(),
      received: (data) => {
        try {
          this.handle(readMessage(data, this.settings.maxMessageLength), (data as string).length);
        } catch (error) {
          if (this.session === session) this.cut(reasonOf(error), error instanceof Breach && error.isFinal);
        }
      },
      closed: (reason) => this.cut(reason, false),
    });
  }

  private greet(): void {
    this.channel!.send({ deltaset: 'hello', version: VERSION, session: this.session });
  }

  private handle(message: Message, length: number): void {
    const channel = this.channel!;
    this.silentBeats = 0;
    if (message.deltaset === 'ping')
      return this.isWelcome ? channel.send({ deltaset: 'pong' }) : this.greet();
    if (message.deltaset === 'bye') {
      expect(typeof message.reason === 'string', 'a reason');
      const isForUs = (message.session ?? this.session) === this.session;
      return void (isForUs && this.cut(message.reason, message.retry === false));
    }
    if (this.isWelcome) {
      expect(message.deltaset === 'update', 'an update');
      channel.send({ deltaset: 'ack' });
      this.events.updated(message.views, length);
    } else if (message.deltaset === 'welcome' && message.session === this.session) {
      expect(message.heartbeatMs > 0 && message.heartbeatMs < 2 ** 31, 'a heartbeat');
      this.isWelcome = true;
      this.startHeartbeat(message.heartbeatMs);
      this.events.welcomed();
    } else {
      // On a shared endpoint, this was meant for an earlier attempt.
      expect(channel.isShared, 'a welcome');
    }
  }

  private startHeartbeat(ms: number): void {
    clearTimeout(this.timer);
    this.timer = setInterval(() => {
      if (++this.silentBeats > SILENT_BEATS) return this.cut('the server has not answered', false);
      if (!this.isWelcome) return;
      // Only a connection that has lasted counts as a success: one that is cut at once must not be tried at full speed.
      this.failures = 0;
      this.events.beat();
    }, ms);
  }
}
