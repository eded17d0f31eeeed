import { type Recipe, runRecipe } from '../sources/run-recipe.js';
import { isAbsent } from '../changes/check-change.js';
import { checkSynchronous } from '../propagation/transaction.js';
import type { Fields } from './write.js';

export interface RecipeRun {
  readonly result: Fields;
  /** The fields that the recipe has read, and those that it has assigned, also if their values are the same as before. */
  readonly read: ReadonlySet<string>;
  readonly assigned: ReadonlySet<string>;
}

/** Runs a recipe, and notes which fields it uses. That tells which pending writes its result builds on. */
export function runWatched(call: string, row: Fields, recipe: Recipe<Fields>): RecipeRun {
  checkSynchronous(call, recipe);
  const [read, assigned] = [new Set<string>(), new Set<string>()];
  const watching: Recipe<Fields> = (draft) => {
    const watched = new Proxy(draft, {
      get(target, name) {
        if (typeof name === 'string') read.add(name);
        return Reflect.get(target, name);
      },
      set(target, name, value) {
        if (typeof name === 'string') assigned.add(name);
        return Reflect.set(target, name, value);
      },
    });
    const returned = recipe(watched);
    return returned === watched ? draft : returned;
  };
  // A recipe that takes no draft is known by its length, and what it returns always replaces the row.
  const result = runRecipe(call, row, recipe.length === 0 ? recipe : watching);
  return { result: isAbsent(result) ? row : result, read, assigned };
}
