import { type Draft, Immer, isDraftable } from 'immer';
import { checkSynchronous } from '../propagation/transaction.js';

/**
 * An Immer recipe: it changes the draft, or returns a replacement.
 * @example
 * const delay: Recipe<Flight> = (flight) => { flight.delay = 95; };
 */
export type Recipe<T> = (draft: Draft<T>) => Draft<T> | T | void;

/** An instance of our own leaves Immer's global settings alone. Items stay unfrozen, as they may be mutable. */
let immer: Immer | undefined;

export function runRecipe<T>(call: string, item: T, recipe: Recipe<T>): T {
  checkSynchronous(call, recipe);
  if (typeof item === 'object' && item !== null && !isDraftable(item)) {
    throw new TypeError(
      `${call}: Immer cannot draft this item. Mark its class with immerable, or change it in place and refresh it`,
    );
  }
  immer ??= new Immer({ autoFreeze: false });
  return immer.produce(item, recipe as (draft: Draft<T>) => Draft<T>);
}
