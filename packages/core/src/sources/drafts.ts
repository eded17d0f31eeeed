import { current, isDraft } from 'immer';
import { substitute } from './substitute.js';

let recipes = 0;

export function whileDrafting<R>(action: () => R): R {
  recipes++;
  try {
    return action();
  } finally {
    recipes--;
  }
}

/** An item that a recipe hands to a source may hold drafts, which die with the recipe. This has what they show now. */
export function withoutDrafts<T>(item: T): T {
  return recipes === 0 ? item : substitute(item, (object) => (isDraft(object) ? current(object) : object));
}
