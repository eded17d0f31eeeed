import { type Job, scheduler } from './scheduler.js';
import { Vertex } from './vertex.js';

/**
 * - `opening`: its declared inputs are being subscribed, and it has not run.
 * - `idle`: it has read all that has arrived.
 * - `queued`: it will run in this wave.
 * - `deferred`: it will run in a later wave or round. No rows wait for it: they would not last.
 * - `running`: its step has begun, and may be waiting for inputs that it opened.
 */
export type Stage = 'opening' | 'idle' | 'queued' | 'deferred' | 'running';

/** Decides when an operator runs: at most once a wave, and after all that feeds it. */
export abstract class ScheduledVertex extends Vertex implements Job {
  nextInQueue: Job | undefined = undefined;
  protected stage: Stage = 'opening';
  /** True only while it has had one input and no step in two parts: then it has nothing to wait for in a wave. */
  protected isSingle = false;
  /** The last round in which it ran. */
  protected round = -1;

  abstract run(): void;
  abstract fail(error: unknown): void;

  resume(): void {
    if (this.stage === 'deferred') this.enqueue();
  }

  /** Has an idle or a deferred operator run. */
  protected schedule(isUrgent: boolean, mayRunNow: boolean): void {
    if (!isUrgent) {
      if (this.stage === 'deferred') return;
      if (!scheduler.computing || this.round === scheduler.round) return this.defer('round');
      if (this.height < scheduler.front || this.wave === scheduler.wave) return this.defer('wave');
    }
    if (!(mayRunNow && this.isSingle && scheduler.runNested(this))) this.enqueue();
  }

  /** What it feeds may have run already, so a wave that has passed it must not meet it again higher up. */
  protected override raise(height: number): void {
    if (scheduler.computing && this.stage === 'idle' && this.height < scheduler.front)
      this.wave = scheduler.wave;
    this.height = height;
  }

  /** A feedback loop that a plain Observable set off has no caller to throw to: it errors this stream. */
  protected flush(): void {
    try {
      scheduler.flush();
    } catch (error) {
      this.fail(error);
    }
  }

  private enqueue(): void {
    this.stage = 'queued';
    scheduler.enqueue(this);
  }

  private defer(until: 'wave' | 'round'): void {
    this.stage = 'deferred';
    scheduler.putOff(this, until);
    if (!scheduler.computing) this.flush();
  }
}
