import { PIECE_LENGTH, surchargeOf } from '../wire/protocol.js';
import { needsTypes } from '../wire/values.js';
import type { Terms } from './reconnecting-channel.js';

/**
 * Requests are merged and sent this many milliseconds apart, well within a server's rate limit. The next constant
 * allows a short burst.
 */
const PACE_MS = 10;
const BURST_MS = 500;
/**
 * An older server takes each message as one transaction, so a request is split for it only if it is so long that it
 * might be refused.
 */
const LONG_REQUEST = 500_000;

const messageOf = (entries: string[], hasMore: boolean): string =>
  `{"deltaset":"request",${hasMore ? '"more":true,' : ''}"views":[${entries.join()}]}`;
const ENVELOPE = messageOf([], true).length;

/** The reason why the server would close the connection if it got this entry, or undefined. */
export function objectionTo(entry: string, { maxMessageLength, features }: Terms): string | undefined {
  if (entry.length + ENVELOPE > maxMessageLength)
    return `its arguments are longer than the server's maxMessageLength, ${maxMessageLength}`;
  if (!features.includes('types') && needsTypes(entry))
    return 'its arguments hold a class or a field named __proto__, for which the server needs a later deltaset';
}

/**
 * Sends one connection's requests. They are merged, split into messages and paced to stay within the server's limits.
 */
export class RequestSender {
  private readonly unsent: string[] = [];
  private state: 'idle' | 'due' | 'stopped' = 'idle';
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  /** The time at which the messages sent so far would all have gone out at the steady pace. */
  private pacedUntil = 0;
  /** Messages of calls and of views alternate. This starts as true, so that the views' request goes first. */
  private hasSentCalls = true;

  /**
   * The last two parameters give the entries of a request and of a message of calls, as JSON. They are called just
   * before sending.
   */
  constructor(
    private readonly terms: Terms,
    private readonly send: (text: string) => void,
    private readonly collect: () => string[],
    private readonly collectCalls: (wantedLength: number) => string[],
  ) {}

  /** The first request goes at once, even if it is empty. */
  start(): void {
    this.cut(this.collect(), PIECE_LENGTH);
    this.sendDue();
  }

  ask(): void {
    if (this.state !== 'idle') return;
    this.state = 'due';
    void Promise.resolve().then(() => this.sendDue());
  }

  stop(): void {
    this.state = 'stopped';
    clearTimeout(this.timer);
  }

  private sendDue(): void {
    const { unsent, terms } = this;
    while (this.state !== 'stopped') {
      const wait = this.pacedUntil - performance.now() - BURST_MS;
      this.state = wait > 0 || unsent.length > 0 ? 'due' : 'idle';
      if (wait > 0) return void (this.timer = setTimeout(() => this.sendDue(), wait));
      const text = this.hasSentCalls
        ? (this.nextRequest() ?? this.nextCalls())
        : (this.nextCalls() ?? this.nextRequest());
      if (!text) return;
      // It sends at half of the server's rate, because messages may bunch up on the way.
      const costMs = (2000 * (1 + surchargeOf(text))) / terms.maxRate;
      this.pacedUntil = Math.max(this.pacedUntil, performance.now()) + Math.max(PACE_MS, costMs);
      this.send(text);
    }
  }

  private nextRequest(): string | undefined {
    const { unsent, terms } = this;
    const entries = unsent.length === 0 ? this.collect() : [];
    if (entries.length > 0)
      this.cut(entries, terms.features.includes('pieces') ? PIECE_LENGTH : LONG_REQUEST);
    this.hasSentCalls = false;
    return unsent.shift();
  }

  private nextCalls(): string | undefined {
    const entries = this.collectCalls(Math.min(PIECE_LENGTH, this.terms.maxMessageLength - ENVELOPE));
    this.hasSentCalls = entries.length > 0;
    return this.hasSentCalls ? `{"deltaset":"call","calls":[${entries.join()}]}` : undefined;
  }

  private cut(entries: string[], wanted: number): void {
    const { maxMessageLength, features } = this.terms;
    let [part, length] = [[] as string[], ENVELOPE];
    for (const entry of entries) {
      if (part.length > 0 && length + entry.length > Math.min(wanted, maxMessageLength)) {
        this.unsent.push(messageOf(part, features.includes('pieces')));
        [part, length] = [[], ENVELOPE];
      }
      part.push(entry);
      length += entry.length + 1;
    }
    this.unsent.push(messageOf(part, false));
  }
}
