import type { Channel } from '../wire/channel.js';
import { Breach, type Message, SILENT_BEATS, VERSION, expect, readMessage } from '../wire/protocol.js';
import { type Hosting, Session } from './session.js';

const CHARACTERS_A_REQUEST = 10_000;

/** One endpoint on the server: the greeting, the limits and the heartbeat. A shared one may see several sessions in turn. */
export class Connection {
  private session: Session | undefined = undefined;
  private heartbeat: ReturnType<typeof setInterval> | undefined = undefined;
  private silentBeats = 0;
  private unansweredPings = 0;
  /** How many requests it may still make at once. They come back at `maxRate`. */
  private credit: number;
  private creditedAt = performance.now();
  private isClosed = false;

  constructor(
    private readonly channel: Channel,
    private readonly hosting: Hosting,
    private readonly onClosed: () => void,
  ) {
    this.credit = hosting.settings.maxRate;
  }

  start(): void {
    const { channel } = this;
    if (!channel.isShared) this.startHeartbeat();
    channel.listen({
      // A hello that came before anyone listened is lost. This asks for another.
      opened: () => channel.send({ deltaset: 'ping' }),
      received: (data) => this.receive(data),
      closed: (reason) => this.close(reason),
    });
  }

  close(reason: string, retry = true): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.onClosed();
    this.endSession(reason, retry);
  }

  private receive(data: unknown): void {
    this.silentBeats = 0;
    try {
      const message = readMessage(data, this.hosting.settings.maxMessageLength);
      const isOwed =
        message.deltaset === 'ack' || (message.deltaset === 'pong' && this.unansweredPings-- > 0);
      this.spend(Number(!isOwed) + Math.floor((data as string).length / CHARACTERS_A_REQUEST));
      this.handle(message);
    } catch (error) {
      this.fail(error);
    }
  }

  private handle(message: Message): void {
    const { session, channel, hosting } = this;
    if (message.deltaset === 'hello') {
      if (message.version !== VERSION)
        throw new Breach(`the server speaks version ${VERSION} of the protocol only`);
      expect(typeof message.session === 'string' && message.session.length <= 64, 'a session');
      if (message.session === session?.name) return;
      expect(!session || channel.isShared, 'one hello');
      if (session) this.endSession('another client has taken its place', false);
      this.session = new Session(message.session, channel, hosting, (error) => this.fail(error));
      this.startHeartbeat();
      return channel.send({
        deltaset: 'welcome',
        session: message.session,
        heartbeatMs: hosting.settings.heartbeatMs,
      });
    }
    if (message.deltaset === 'bye') {
      const isOfNow = !channel.isShared || (session && message.session === session.name);
      return void (isOfNow && this.drop('the client has left', true));
    }
    // On a shared endpoint, this may have been on its way when its session ended.
    if (!session) return expect(channel.isShared, 'a hello');
    if (message.deltaset === 'request') session.request(message.views);
    else if (message.deltaset === 'ack') session.acknowledge();
    else expect(message.deltaset === 'pong', 'a known type');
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
    this.heartbeat ??= setInterval(() => {
      if (++this.silentBeats > SILENT_BEATS) return this.drop('the client has not answered', true);
      this.unansweredPings = Math.max(0, this.unansweredPings) + 1;
      this.channel.send({ deltaset: 'ping' });
      this.session?.resume();
    }, this.hosting.settings.heartbeatMs);
  }

  private fail(error: unknown): void {
    if (error instanceof Breach) return this.drop(error.message, !error.isFinal);
    this.drop('the server has failed', true);
    this.hosting.settings.onError(error, { view: '(any)', context: this.hosting.context });
  }

  /** Ends the session. A shared endpoint goes on waiting for a hello. */
  private drop(reason: string, retry: boolean): void {
    if (this.channel.isShared) this.endSession(reason, retry);
    else this.close(reason, retry);
  }

  private endSession(reason: string, retry: boolean): void {
    const { session, channel } = this;
    clearInterval(this.heartbeat);
    this.session = this.heartbeat = undefined;
    session?.close();
    channel.send({ deltaset: 'bye', session: session?.name, reason, retry });
    if (this.isClosed) channel.close(reason);
    this.hosting.settings.onClose(reason, this.hosting.context);
  }
}
