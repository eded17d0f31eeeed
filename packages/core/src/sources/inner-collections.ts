import type { ChangeSet } from '../changes/change-set.js';
import type { OperatorVertex } from '../propagation/operator-vertex.js';
import { inRound } from '../propagation/publisher.js';
import { COMPLETED, type Ending } from '../propagation/receiver.js';
import { ReusedList } from '../structures/reused-list.js';
import type { Collection } from './collection.js';
import type { News } from './content.js';

type Inner = Collection<unknown, ChangeSet>;

/** The live collections that an operator hands out, such as groups. They end when it does. */
export class InnerCollections {
  private readonly open = new Set<Inner>();
  private readonly changed = new ReusedList<Inner>();
  private finished: Inner[] = [];
  private ending: Ending | undefined = undefined;

  constructor(readonly vertex: OperatorVertex<unknown>) {
    vertex.onEnd = (ending) => this.endAll(ending);
    vertex.onTeardown(() => this.ending || inRound(() => this.endAll(COMPLETED)));
  }

  get isAnyOpen(): boolean {
    return this.open.size > 0;
  }

  /** @param isOver Whether it has nothing more to tell. */
  adopt<C extends Inner>(collection: C, isOver = false): C {
    if (isOver || this.ending) collection.end(isOver ? COMPLETED : this.ending!);
    else this.open.add(collection);
    return collection;
  }

  /** All changes are staged before any is delivered, so that one who subscribes meanwhile repeats none. */
  stage(collection: Inner, news: News<unknown>): void {
    collection.changed(news);
    this.changed.push(collection);
  }

  /** Has a collection complete, after its staged changes. */
  finish(collection: Inner): void {
    this.open.delete(collection);
    this.finished.push(collection);
  }

  deliver(): void {
    const { changed, finished } = this;
    for (let i = 0; i < changed.length; i++) changed.at(i).deliver();
    changed.clear();
    if (finished.length === 0) return;
    this.finished = [];
    for (const collection of finished) collection.end(COMPLETED);
  }

  private endAll(ending: Ending): void {
    this.ending = ending;
    for (const collection of [...this.open, ...this.finished]) collection.end(ending);
    this.open.clear();
  }
}
