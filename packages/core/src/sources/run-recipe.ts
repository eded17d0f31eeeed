import { type Draft, Immer, enableMapSet, isDraft, isDraftable } from 'immer';
import { isPromise } from '../changes/arguments.js';
import { isSame } from '../changes/change-set.js';
import { ABSENT, type Absent } from '../changes/check-change.js';
import { checkSynchronous } from '../propagation/transaction.js';
import { whileDrafting, withoutDrafts } from './drafts.js';
import { Undraftables } from './undraftables.js';

/**
 * An Immer recipe: it changes the draft, or returns a replacement.
 * @example
 * const delay: Recipe<Flight> = (flight) => { flight.delay = 95; };
 */
export type Recipe<T> = (draft: Draft<T>) => Draft<T> | T | void;

/** An instance of our own leaves Immer's global settings alone. Items stay unfrozen, as they may be mutable. */
let immer: Immer | undefined;

/** The item after a recipe; ABSENT if nothing has changed. It is the same item if something in it changed in place. */
export function runRecipe<T>(call: string, item: T, recipe: Recipe<T>): T | Absent {
  checkSynchronous(call, recipe);
  const isObject = typeof item === 'object' && item !== null;
  if (isObject && !isDraftable(item)) {
    throw new TypeError(
      `${call}: Immer cannot draft this item. Mark its class with immerable, or change it in place and refresh it`,
    );
  }
  if (!immer) enableMapSet();
  immer ??= new Immer({ autoFreeze: false });
  const inside = isObject ? new Undraftables(item) : undefined;
  let result = item;
  try {
    const run = (draft: Draft<T>): unknown => (inside ? replacementBy(recipe, draft, inside) : recipe(draft));
    result = whileDrafting(() => immer!.produce(item, run as (draft: Draft<T>) => Draft<T>));
  } finally {
    if (inside) result = inside.restoreDates(result);
  }
  return isSame(result, item) && !inside?.mayHaveChanged ? ABSENT : withoutDrafts(result);
}

/** Runs a recipe, and tells a replacement from the value that an arrow function such as `(t) => (t.done = true)` has. */
function replacementBy<T>(recipe: Recipe<T>, draft: Draft<T>, inside: Undraftables): unknown {
  let isAssigned = false;
  const watched =
    draft instanceof Map || draft instanceof Set
      ? draft
      : new Proxy(draft as object, {
          get: (target, key) => Reflect.get(target, key),
          set: (target, key, value) => (isAssigned = Reflect.set(target, key, value)),
        });
  const value: unknown = recipe(watched as Draft<T>);
  if (value === watched || recipe.length === 0) return value === watched ? undefined : value;
  // A part of the item replaces it only if it has its shape, as the next node of a chain does.
  const fieldsOf = (object: unknown): string =>
    Object.keys(object as object)
      .sort()
      .join();
  const isIncidental =
    value === null
      ? isAssigned || inside.holdsDeepNull
      : typeof value !== 'object' ||
        (isAssigned && inside.holds(value)) ||
        ((isDraft(value) || isAssigned || inside.holds(value)) &&
          !isPromise(value) &&
          fieldsOf(value) !== fieldsOf(draft));
  return isIncidental ? undefined : value;
}
