import type { Arguments } from './arguments.js';
import type { ServedView } from './served-view.js';

/**
 * One session's requests to open a view or to change its arguments. They are worked off in batches, one view at a time.
 * A batch is all the requests that had arrived when it began, and the client sees it as one transaction.
 */
export class RequestQueue {
  /** The entries of a request that came in several messages, until its last message arrives. */
  private readonly arriving = new Map<ServedView, Arguments>();
  private readonly waiting = new Map<ServedView, Arguments | undefined>();
  /**
   * What is left of the current batch. New views come first, since updates of the other views can still be sent while
   * those open.
   */
  private batch: [ServedView, Arguments | undefined][] = [];
  /** The views that the current batch has opened. Their first rows are held back until the batch ends. */
  private readonly opened = new Set<ServedView>();
  /**
   * Whether the current batch has changed a running view's arguments. If so, no update may be sent until the batch
   * ends.
   */
  isHalfDone = false;
  private isDue = false;

  /** @param onDone Hears of the end of each batch. */
  constructor(private readonly onDone: (opened: ServedView[]) => void) {}

  get hasWork(): boolean {
    return this.isDue || this.batch.length > 0;
  }

  get size(): number {
    return this.waiting.size + this.batch.length;
  }

  hides(view: ServedView): boolean {
    return this.opened.has(view);
  }

  /** Queues new arguments for a view. They replace any that are still waiting. */
  ask(view: ServedView, args: Arguments): void {
    this.arriving.set(view, args);
  }

  endRequest(): void {
    for (const [view, args] of this.arriving) this.waiting.set(view, args);
    this.arriving.clear();
    this.isDue = true;
  }

  /** Queues a view whose asynchronous schema has finished checking its arguments. */
  resume(view: ServedView): void {
    if (!this.waiting.has(view)) this.waiting.set(view, undefined);
    this.isDue = true;
  }

  forget(view: ServedView): void {
    for (const views of [this.arriving, this.waiting, this.opened]) views.delete(view);
  }

  step(): void {
    if (this.batch.length === 0) this.beginBatch();
    const [view, args] = this.batch.pop() ?? [];
    if (view && !view.hasEnded) {
      if (view.isOpen) this.isHalfDone = true;
      else this.opened.add(view);
      view.advance(args);
    }
    if (this.batch.length > 0) return;
    const opened = [...this.opened];
    this.opened.clear();
    this.isHalfDone = false;
    this.onDone(opened);
  }

  private beginBatch(): void {
    this.batch = [...this.waiting].sort(([a], [b]) => Number(a.isOpen) - Number(b.isOpen)).reverse();
    this.waiting.clear();
    this.isDue = false;
  }
}
