/// <reference lib="esnext.disposable" preserve="true" />
import { type Observable, type Subscription, isObservable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { ChangeSet } from '../changes/change-set.js';
import type { Step } from '../propagation/operation.js';
import type { OperatorVertex } from '../propagation/operator-vertex.js';
import { inRound } from '../propagation/publisher.js';
import { COMPLETED } from '../propagation/receiver.js';
import { runPublishing } from '../propagation/run-publishing.js';
import { Collection } from './collection.js';

/** A collection that a stream keeps. Its content is its own, so that it stays whole when the stream fails. */
export abstract class View<T, S extends ChangeSet> extends Collection<T, S> {
  private subscription: Subscription | undefined;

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
    this.subscription = runPublishing(name, this, setup);
  }
}
