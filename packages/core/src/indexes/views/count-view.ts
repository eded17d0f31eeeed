import type { Clause } from '../queries/clause.js';
import { IndexView } from './index-view.js';

export class CountView<T> extends IndexView<T, Clause> {
  private count = 0;
  private emitted = -1;

  leave(): void {
    this.count--;
    this.wake();
  }

  enter(): void {
    this.count++;
    this.wake();
  }

  protected setQuery(clause: Clause): void {
    this.setClause(clause);
  }

  protected emit(): void {
    if (this.isStale) this.count = this.matches.count;
    if (this.count !== this.emitted) this.vertex.emit((this.emitted = this.count));
  }
}
