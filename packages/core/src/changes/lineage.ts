// A row under pending writes shows as another object than the confirmed one, and a row that gets its key from the server
// is a remove and an add to a cache. These weak notes let a selection or a list tell that it is the same row all the same.

const keys = /* @__PURE__ */ new WeakMap<object, unknown>();
const predecessors = /* @__PURE__ */ new WeakMap<object, object>();

/** Notes the key of an item that was made by laying writes over a confirmed row. */
export function noteOverlaid(item: object, key: unknown): void {
  keys.set(item, key);
}

export function keyOfOverlaid(item: unknown): unknown {
  return keys.get(item as object);
}

/**
 * Notes that an item, under the key that the server gave, takes the place of one under a temporary key.
 *
 * Cost: O(1).
 * @example
 * noteSuccessor({ id: 9, title }, { id: -1, title });
 */
export function noteSuccessor(item: object, predecessor: object): void {
  predecessors.set(item, predecessor);
}

/**
 * The item that showed under a temporary key, if this one has just taken its place.
 *
 * Cost: O(1).
 * @example
 * const isSameRow = predecessorOf(added) === removed;
 */
export function predecessorOf(item: unknown): object | undefined {
  return predecessors.get(item as object);
}
