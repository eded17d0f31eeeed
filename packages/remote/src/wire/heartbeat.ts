/** A peer counts as silent after this many heartbeats without a sign of life. */
const SILENT_BEATS = 3;

/** Counts the beats for which a peer has been silent, but not those for which this side was itself paused or busy. */
export class Heartbeat {
  private timer: ReturnType<typeof setInterval> | undefined = undefined;
  private silentBeats = 0;

  get isSilent(): boolean {
    return this.silentBeats > SILENT_BEATS;
  }

  /** @param hasBytes Says whether part of a message has come since it was last asked. */
  start(ms: number, hasBytes: () => boolean, onBeat: (isLate: boolean) => void): void {
    this.stop();
    this.heard();
    // It uses the wall clock, because the monotonic clock may stand still while the machine sleeps.
    let previous = Date.now();
    this.timer = setInterval(() => {
      const isLate = Date.now() - previous > 2 * ms;
      previous = Date.now();
      if (hasBytes()) this.heard();
      else if (!isLate) this.silentBeats++;
      onBeat(isLate);
    }, ms);
  }

  heard(): void {
    this.silentBeats = 0;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}
