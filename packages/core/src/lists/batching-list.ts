import type { Observable } from 'rxjs';
import { type ListChange, growthOf, initialList } from '../changes/change-set.js';
import { itemsOf } from '../changes/items-by-reason.js';
import { Publisher } from '../propagation/publisher.js';
import type { Ending } from '../propagation/receiver.js';
import { scheduler } from '../propagation/scheduler.js';
import { SourceList } from '../sources/source-list.js';
import { Batch } from './batch.js';

/** In a list of this many items or fewer, no batch is large enough to be a reset by its size. */
const SMALL = 10;

/** The source behind a ReactiveList. It remembers its last batch, and knows which batches are resets. */
export class BatchingList<T> extends SourceList<T> {
  last = new Batch<T>(initialList(this.content.toArray()).changes, false);
  resetChangeThreshold = 0.3;
  private resetRequested = false;
  private readonly batchPublisher = new Publisher<Batch<T>>();

  /** An empty batch, then each later one. */
  get batches(): Observable<Batch<T>> {
    return this.batchPublisher.open(() => new Batch([], false));
  }

  /** Has the next batch, even an empty one, be a reset. Call it inside an edit. */
  requestReset(): void {
    const { resetRequested } = this;
    scheduler.onRollback(() => (this.resetRequested = resetRequested));
    this.resetRequested = true;
    this.emitter.send();
  }

  override deliver(): void {
    this.batchPublisher.deliver();
    super.deliver();
  }

  override end(ending: Ending): void {
    super.end(ending);
    this.batchPublisher.end(ending);
  }

  override sealed(changes: readonly ListChange<T>[]): void {
    if (changes.length === 0 && !this.resetRequested) return;
    const countBefore = this.asPublished(() => this.count) - growthOf(changes);
    const touched = changes.reduce((sum, change) => sum + itemsOf(change).length, 0);
    const isLarge = countBefore > SMALL && touched > this.resetChangeThreshold * countBefore;
    const batch = new Batch(
      changes,
      this.resetRequested || isLarge || changes.some(({ reason }) => reason === 'clear'),
    );
    this.resetRequested = false;
    if (changes.length > 0) this.last = batch;
    this.batchPublisher.stage(batch);
  }
}
