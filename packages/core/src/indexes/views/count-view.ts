import type { Clause } from '../queries/clause.js';
import { IndexView } from './index-view.js';

export class CountView<T> extends IndexView<T, Clause> {
  private count = 0;
  private told = -1;

  leave(): void {
    this.count--;
    this.wake();
  }

  enter(): void {
    this.count++;
    this.wake();
  }

  protected steer(clause: Clause): void {
    this.ask(clause);
  }

  protected emit(): void {
    if (this.isStale) this.count = this.matches.count;
    if (this.count !== this.told) this.vertex.emit((this.told = this.count));
  }
}
