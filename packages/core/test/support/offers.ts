import { SourceCache } from 'deltaset';

/** A cache of `{ id, price }`, with ids from 0. */
export const offers = (...prices) =>
  new SourceCache(
    (x) => x.id,
    prices.map((price, id) => ({ id, price })),
  );
export const prices = (items) => items.map(({ price }) => price);
