import type { IndexPrice } from 'deltaset';
import type { ServeIndexOptions } from '../../wire/served-index.js';
import { Refusal } from '../refusal.js';

/**
 * A connection's open queries may together cost this many of the dearest. A large edit has them all search again, and
 * their groups take memory in proportion to their price.
 */
const SEARCHES = 10;
/** They may add this many microseconds to an edit for each millisecond of `maxQueryMs`: by default 240 in all. */
const EDIT_US_PER_MS = 6;

/** What the open queries of one connection cost together. */
export class QueryBudget {
  private readonly prices = new Map<object, IndexPrice>();

  /** Gives a view a new price, or throws a Refusal and changes nothing. */
  charge(view: object, price: IndexPrice, { maxSize, maxQueryMs }: Required<ServeIndexOptions>): void {
    if (price.size !== undefined && price.size > maxSize)
      throw new Refusal(`its size, ${price.size}, is more than maxSize, ${maxSize}`);
    if (price.searchMs > maxQueryMs)
      throw new Refusal(
        `the query would take longer than maxQueryMs, ${maxQueryMs}; narrow it by an equality, or ask for less`,
      );
    let { searchMs, editUs } = price;
    for (const [other, each] of this.prices) {
      if (other === view) continue;
      searchMs += each.searchMs;
      editUs += each.editUs;
    }
    if (searchMs > SEARCHES * maxQueryMs || editUs > EDIT_US_PER_MS * maxQueryMs)
      throw new Refusal(
        `this connection's queries would together cost more than maxQueryMs, ${maxQueryMs}, allows; close some`,
      );
    this.prices.set(view, price);
  }

  release(view: object): void {
    this.prices.delete(view);
  }
}
