import { Delta, REVIEW } from './delta.js';

/** A delta of an operator's own, which nets its input's touches with those that have other causes. */
export class GatheredDelta<T> extends Delta<T> {
  /** Nets all touches of an input's delta with these, whose rows it is from now on. */
  include(delta: Delta<T>): void {
    this.rows = delta.rows;
    this.cleared ||= delta.cleared;
    this.hasWindowNews ||= delta.hasWindowNews;
    this.shift += delta.shift;
    const isFirst = this.count === 0;
    for (let i = 0, { length } = delta; i < length; i++) {
      if (isFirst) this.push(delta.row(i), delta.mark(i), delta.old(i));
      else this.touch(delta.row(i), delta.mark(i), delta.old(i));
    }
  }
}

/** These touches, and a review of every other row. */
export function withAllReviewed<T>(delta: Delta<T>): Delta<T> {
  const all = new GatheredDelta(delta.rows);
  all.include(delta);
  for (const row of delta.rows.inOrder()) all.touch(row, REVIEW);
  return all;
}
