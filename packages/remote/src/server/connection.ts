import type { Channel } from '../wire/channel.js';
import { Heartbeat } from '../wire/heartbeat.js';
import { callHook } from '../wire/hooks.js';
import {
  Breach,
  type Message,
  VERSION,
  commonFeatures,
  expect,
  readMessage,
  surchargeOf,
} from '../wire/protocol.js';
import type { Wire } from './send-queue.js';
import { type Hosting, Session } from './session.js';

export interface ConnectionEvents {
  sent(text: string): void;
  closed(): void;
}

/**
 * A connection starts as `listening`, and a hello makes it `serving`. When its session ends it is `closed`, unless the
 * endpoint is shared, as a worker is: then it goes back to `listening`. `closed` is final.
 */
type State = { name: 'listening' | 'closed'; session?: undefined } | { name: 'serving'; session: Session };

/** One endpoint on the server: the greeting, the limits and the heartbeat. */
export class Connection implements Wire {
  private state: State = { name: 'listening' };
  private readonly heartbeat = new Heartbeat();
  private unansweredPings = 0;
  /** A token bucket: how many requests the client may still make at once. It refills at `maxRate`. */
  private credit: number;
  private creditedAt = performance.now();

  constructor(
    private readonly channel: Channel,
    private readonly hosting: Hosting,
    private readonly events: ConnectionEvents,
  ) {
    this.credit = hosting.settings.maxRate;
  }

  get session(): Session | undefined {
    return this.state.session;
  }

  get unsent(): number {
    return this.channel.unsent;
  }

  start(): void {
    if (this.channel.isSocket) this.startHeartbeat();
    this.channel.listen({
      // A hello that the client sent before the server listened is lost. A ping makes the client send another.
      opened: () => this.send({ deltaset: 'ping' }),
      received: (data) => this.receive(data),
      closed: (reason, isFinal) => this.close(reason, !isFinal),
    });
  }

  send(message: Message | string): void {
    const text = typeof message === 'string' ? message : JSON.stringify(message);
    this.events.sent(text);
    this.channel.send(text);
  }

  close(reason: string, retry: boolean): void {
    this.leave('closed', reason, retry);
  }

  private receive(data: unknown): void {
    this.heartbeat.heard();
    try {
      const message = readMessage(data, this.hosting.settings.maxMessageLength);
      const isOwed =
        message.deltaset === 'ack' || (message.deltaset === 'pong' && this.unansweredPings-- > 0);
      this.spend(Number(!isOwed) + surchargeOf(data as string));
      this.handle(message);
    } catch (error) {
      this.fail(error);
    }
  }

  private handle(message: Message): void {
    const { session, channel } = this;
    if (message.deltaset === 'hello') return this.welcome(message);
    if (message.deltaset === 'bye') {
      const isOfNow = !channel.isShared || (session && message.session === session.name);
      return void (isOfNow && this.drop('the client has left', true));
    }
    // On a shared endpoint, this message may have been under way when its session ended.
    if (!session) return expect(channel.isShared, 'a hello');
    if (message.deltaset === 'request') session.request(message.views, message.more === true);
    else if (message.deltaset === 'call' && session.features.includes('calls')) session.call(message.calls);
    else if (message.deltaset === 'ack') session.acknowledge();
    else if (message.deltaset === 'ping' && session.features.includes('probe'))
      this.send({ deltaset: 'pong' });
    else expect(message.deltaset === 'pong', 'a known type');
  }

  private welcome({ version, session: name, features: listed }: Message & { deltaset: 'hello' }): void {
    if (version !== VERSION) throw new Breach(`the server speaks version ${VERSION} of the protocol only`);
    expect(typeof name === 'string' && name.length <= 64, 'a session');
    if (name === this.session?.name) return;
    expect(!this.session || this.channel.isShared, 'one hello');
    if (this.session) this.leave('listening', 'another client has taken its place', false);
    // The application's `onClose` may have closed the connection.
    if (this.state.name === 'closed') return;
    const features = commonFeatures(listed);
    const session: Session = new Session(name, this, features, this.hosting, (error) => {
      if (this.session === session) this.fail(error);
    });
    this.state = { name: 'serving', session };
    this.startHeartbeat();
    const { heartbeatMs, maxMessageLength, maxRate, maxCalls } = this.hosting.settings;
    const terms = features.length > 0 && { features, maxMessageLength, maxRate };
    const idempotent = [...this.hosting.actions].flatMap(([name, it]) =>
      'idempotent' in it && it.idempotent ? name : [],
    );
    const calls = features.includes('calls') && { maxCalls, idempotent };
    this.send({ deltaset: 'welcome', session: name, heartbeatMs, ...terms, ...calls });
  }

  private spend(cost: number): void {
    const { maxRate } = this.hosting.settings;
    const now = performance.now();
    this.credit = Math.min(maxRate, this.credit + ((now - this.creditedAt) * maxRate) / 1000);
    this.creditedAt = now;
    if (cost > 0 && this.credit < 1)
      throw new Breach(`more requests a second than maxRate, ${maxRate}`, false);
    this.credit -= cost;
  }

  private startHeartbeat(): void {
    const { channel, heartbeat } = this;
    heartbeat.start(
      this.hosting.settings.heartbeatMs,
      () => channel.hasBytes(),
      () => {
        // A paused page will answer the pings that it has already been sent, so it needs no more.
        if (heartbeat.isSilent)
          return void (channel.isSocket && this.close('the client has not answered', true));
        this.unansweredPings = Math.max(0, this.unansweredPings) + 1;
        this.send({ deltaset: 'ping' });
        this.session?.flush();
      },
    );
  }

  private fail(error: unknown): void {
    if (error instanceof Breach) return this.drop(error.message, !error.isFinal);
    const { settings, context } = this.hosting;
    this.drop('the server has failed', true);
    callHook('onError', () => settings.onError(error, { view: '(any)', context }));
  }

  private drop(reason: string, retry: boolean): void {
    this.leave(this.channel.isShared ? 'listening' : 'closed', reason, retry);
  }

  private leave(name: 'listening' | 'closed', reason: string, retry: boolean): void {
    const { session } = this;
    const { settings, context } = this.hosting;
    if (this.state.name === 'closed') return;
    this.state = { name };
    this.heartbeat.stop();
    session?.close();
    this.send({ deltaset: 'bye', session: session?.name, reason, retry });
    if (name === 'closed') {
      this.events.closed();
      this.channel.close(reason, !retry);
    }
    callHook('onClose', () => settings.onClose(reason, context));
  }
}
