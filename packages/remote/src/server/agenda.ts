import type { Arguments } from './arguments.js';
import type { ServedView } from './served-view.js';

/**
 * The views of one session that have arguments to take in. They are worked off in **batches**, a view at a time: a batch
 * is all the requests that had come when it began, and the client sees it as one transaction.
 */
export class Agenda {
  /** Those of a request whose last part is yet to come. */
  private readonly arriving = new Map<ServedView, Arguments>();
  private readonly waiting = new Map<ServedView, Arguments | undefined>();
  /** What is left of the batch. Views open first, since the others' news can go on meanwhile. */
  private batch: [ServedView, Arguments | undefined][] = [];
  /** The views that the batch has opened, which do not show before its end. */
  private readonly opened = new Set<ServedView>();
  /** Whether the batch has steered a view, so that nothing can be sent before its end. */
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

  /** Only a view's latest arguments count. */
  ask(view: ServedView, args: Arguments): void {
    this.arriving.set(view, args);
  }

  endRequest(): void {
    for (const [view, args] of this.arriving) this.waiting.set(view, args);
    this.arriving.clear();
    this.isDue = true;
  }

  /** For a view whose schema has answered. */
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
