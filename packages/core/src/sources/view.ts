/// <reference lib="esnext.disposable" preserve="true" />
import { type Observable, type Subscription, isObservable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { ChangeSet } from '../changes/change-set.js';
import { warn } from '../changes/warnings.js';
import type { Step } from '../propagation/operation.js';
import type { OperatorVertex } from '../propagation/operator-vertex.js';
import { inRound } from '../propagation/publisher.js';
import { COMPLETED, type Ending } from '../propagation/receiver.js';
import { runPublishing } from '../propagation/run-publishing.js';
import { scheduler } from '../propagation/scheduler.js';
import { Collection } from './collection.js';

/** A collection that a stream keeps. Its content is its own, so that it stays whole when the stream fails. */
export abstract class View<T, S extends ChangeSet> extends Collection<T, S> {
  private name = '';
  private subscription: Subscription | undefined;

  override end(ending: Ending): void {
    if (ending.failed && !this.publisher.ending && !this.publisher.observed && !this.watchers?.observed) {
      const { culprit } = scheduler;
      const where = culprit && Object.is(culprit.error, ending.error) ? culprit.name : 'its stream';
      const why = ending.error instanceof Error ? ending.error.message : describe(ending.error);
      warn(
        `${this.name}: the view has stopped, as ${where} failed: ${why}. To handle that, subscribe to its connect()`,
      );
    }
    super.end(ending);
  }

  get error(): unknown {
    return this.publisher.ending?.error;
  }

  get isDisposed(): boolean {
    return !this.subscription;
  }

  dispose(): void {
    const { subscription } = this;
    this.subscription = undefined;
    subscription?.unsubscribe();
    inRound(() => this.end(COMPLETED));
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  protected follow(
    name: string,
    stream: Observable<S>,
    setup: (vertex: OperatorVertex<never>) => Step,
  ): void {
    if (!isObservable(stream)) {
      throw new TypeError(
        `${name}(stream): expected an Observable such as source.connect(), got ${describe(stream)}`,
      );
    }
    this.name = name;
    this.subscription = runPublishing(name, this, setup);
  }
}
