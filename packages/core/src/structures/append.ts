/**
 * `list.push(item)`, returning the list to keep. Most edits are of one item, and the first `push` reserves room
 * for 17: on the path of an edit that garbage would push the collection out of the processor's cache.
 */
export function append<T>(list: T[], item: T): T[] {
  if (list.length === 0) return listOf(item);
  list.push(item);
  return list;
}

/** Not a literal: after one bulk load, V8 would allocate all of that literal's arrays in the old generation. */
function listOf<T>(...items: T[]): T[] {
  return items;
}

/** An empty list to start from, for lists that grow by `append` alone and are not handed to users. */
export const NONE: never[] = [];
