/// <reference lib="esnext.disposable" preserve="true" />
import { type Observable, type Subscription, isObservable } from 'rxjs';
import { describe } from '../changes/arguments.js';
import { type ChangeSet, changeSetOf } from '../changes/change-set.js';
import { checkKind } from '../changes/check-change.js';
import { COMPLETED, inRound } from '../propagation/publisher.js';
import { runPublishing } from '../propagation/run-publishing.js';
import type { Vertex } from '../propagation/vertex.js';
import { Collection } from './collection.js';
import type { Store } from './stores.js';

/** A collection that a stream keeps. */
export class View<T, S extends ChangeSet> extends Collection<T, S> {
  private subscription: Subscription | undefined;

  constructor(name: string, stream: Observable<S>, store: Store<T, S>) {
    super(store);
    if (!isObservable(stream)) {
      throw new TypeError(
        `${name}(stream): expected an Observable such as source.connect(), got ${describe(stream)}`,
      );
    }
    this.subscription = runPublishing(name, stream, this, (changeSet) => {
      if (changeSet.changes.length === 0) return;
      checkKind(name, changeSet, store.kind);
      if (changeSet.initial) store.reserve?.(changeSet.changes.length);
      for (const change of changeSet.changes) {
        store.check(name, change);
        store.apply(change);
      }
      store.commit();
      this.changed(changeSetOf(store.kind, false, changeSet.changes));
      this.deliver();
    });
  }

  setOwner(owner: Vertex): void {
    this.publisher.setOwner(owner);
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
}
