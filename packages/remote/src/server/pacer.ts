/** Sending news of edits may take this share of a server's time. Reading the acknowledgements takes about as much again. */
const SHARE = 0.25;
/** A quiet server may send for this many milliseconds at once. */
const BURST_MS = 50;

/** A busy server waits at least this long between two releases, so that each has many clients in it. */
const LEAST_WAIT_MS = 10;
/** It waits no longer than this, or than the latest release has taken. So a very large audience gets up to half of the time. */
const LONGEST_WAIT_MS = 70;

export interface PacedSender {
  /** Offers its news again. */
  flush(): void;
}

/**
 * Keeps a server from falling behind its edits. While it is quiet, news goes out at once. Once sending has used up its
 * share of the time, the server is busy: news waits, nets meanwhile, and goes out to all clients together, as often as that
 * share allows. Clients that are sent to together hold the same state, so their next update is written once.
 */
export class Pacer {
  private state: 'quiet' | 'busy' | 'releasing' = 'quiet';
  /** A token bucket, in milliseconds. */
  private credit = BURST_MS;
  private creditedAt = performance.now();
  private readonly waiting = new Set<PacedSender>();
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  /** Whether the server has lately been sending faster than it can keep up, though it may not hold news back yet. */
  get isLoaded(): boolean {
    this.refill();
    return this.credit < 0.9 * BURST_MS;
  }

  /** Calls `send` now, or else has the sender flush when its time has come. */
  offer(sender: PacedSender, send: () => void): void {
    const began = this.refill();
    if (this.state === 'busy') return this.hold(sender);
    send();
    this.credit -= performance.now() - began;
    if (this.credit < 0 && this.state === 'quiet') this.state = 'busy';
  }

  remove(sender: PacedSender): void {
    this.waiting.delete(sender);
    if (this.waiting.size > 0) return;
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private hold(sender: PacedSender): void {
    this.waiting.add(sender);
    this.timer ??= setTimeout(() => this.release(), Math.max(LEAST_WAIT_MS, -this.credit / SHARE));
  }

  private release(): void {
    const senders = [...this.waiting];
    this.waiting.clear();
    this.timer = undefined;
    this.state = 'releasing';
    const began = performance.now();
    try {
      for (const sender of senders) sender.flush();
    } finally {
      this.state = 'busy';
      const tookMs = this.refill() - began;
      this.credit = Math.max(this.credit, -SHARE * Math.max(LONGEST_WAIT_MS, tookMs));
    }
  }

  private refill(): number {
    const now = performance.now();
    this.credit = Math.min(BURST_MS, this.credit + Math.max(0, now - this.creditedAt) * SHARE);
    this.creditedAt = now;
    if (this.credit === BURST_MS && this.state === 'busy') this.state = 'quiet';
    return now;
  }
}
