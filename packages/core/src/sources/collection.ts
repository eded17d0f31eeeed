import { type Observable, defer, distinctUntilChanged, map } from 'rxjs';
import { type ChangeSet, changeSetOf, growthOf } from '../changes/change-set.js';
import { Publisher } from '../propagation/publisher.js';
import type { Ending } from '../propagation/receiver.js';
import { scheduler } from '../propagation/scheduler.js';
import { Stream } from '../propagation/stream.js';
import type { Vertex } from '../propagation/vertex.js';
import type { Content, News } from './content.js';
import { PRINT, type Printing, printed } from './printed.js';

/** @internal Something that hears of a collection's changes in step with its subscribers. */
export interface Watchers<T> {
  readonly observed: boolean;
  stage(news: News<T>): void;
  deliver(): void;
  end(ending: Ending): void;
}

/** What sources, views and groups have in common. */
export class Collection<T, S extends ChangeSet> {
  /** @internal */
  readonly publisher: Publisher<S>;
  /** @internal */
  watchers: Watchers<T> | undefined = undefined;
  /** @internal */
  snapshot: readonly T[] | undefined = undefined;
  /** @internal */
  protected readonly content: Content<T>;

  /** @internal */
  constructor(content: Content<T>, owner?: Vertex) {
    this.content = content;
    this.publisher = new Publisher(owner);
  }

  /** A frozen snapshot: O(n) at the first read, and the same array until the next change. */
  get items(): readonly T[] {
    return (this.snapshot ??= Object.freeze(this.content.toArray()));
  }

  /** The number of items. O(1). */
  get count(): number {
    return this.content.size;
  }

  /** The current count, then each different one. */
  get countChanged(): Observable<number> {
    return defer(() => {
      let count = this.asPublished(() => this.count);
      return this.changesFromNow().pipe(
        map(({ changes }) => (count += growthOf(changes))),
        distinctUntilChanged(),
      );
    });
  }

  /** The current content as an initial changeset, in O(n), then every change. */
  connect(): Observable<S> {
    return new Stream((receiver) => {
      this.recover();
      this.publisher.subscribe(receiver, (outlet) => {
        scheduler.probe?.connected(outlet, this);
        return this.content.start(outlet);
      });
      return undefined;
    });
  }

  /** Iterates over `items`, so edits made meanwhile do not disturb it. */
  [Symbol.iterator](): Iterator<T> {
    return this.items[Symbol.iterator]();
  }

  /** The items, for `JSON.stringify`. */
  toJSON(): readonly T[] {
    return this.items;
  }

  /** @internal */
  [PRINT](...printing: Printing): string {
    return printed(this, ...printing);
  }

  /** @internal An empty changeset in place of the content, then every change. */
  changesFromNow(): Observable<S> {
    return this.publisher.open(() => changeSetOf(this.content.kind, true, []));
  }

  /** @internal Reads the state that subscribers have been told of. Only a source is ever ahead of it. */
  asPublished<R>(read: () => R): R {
    return read();
  }

  /** @internal Announces that the content has changed; `deliver` follows. */
  stage(news: News<T>): void {
    this.publisher.stage(news);
    this.watchers?.stage(news);
  }

  /** @internal For collections that an operator keeps: its content has just changed in this way. */
  changed(news: News<T>): void {
    this.snapshot = undefined;
    this.stage(news);
  }

  /** @internal */
  deliver(): void {
    this.publisher.deliver();
    this.watchers?.deliver();
  }

  /** @internal */
  end(ending: Ending): void {
    this.publisher.end(ending);
    this.watchers?.end(ending);
  }

  /** @internal Makes the content whole, if it can ever be otherwise. */
  protected recover(): void {}
}
