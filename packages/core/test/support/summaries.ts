import * as d from 'deltaset';
import { itemsOf, node } from './definition.js';

const tokens = new Map();
/** An item that stands for a description: equal descriptions give the same item. */
export function token(...parts) {
  const text = JSON.stringify(parts);
  if (!tokens.has(text))
    tokens.set(text, { id: tokens.size % 12, v: tokens.size % 6, uid: 1e8 + tokens.size });
  return tokens.get(text);
}
export const stamp = (item) => item && [item.uid, item.v];
export const stamps = (items, ordered) => (ordered ? items.map(stamp) : items.map(stamp).sort());
export const unchanged = (pairs) => pairs;
export const groupsOf = (pairs, keyOf) => {
  const groups = new Map();
  for (const [, item] of pairs) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
};

/** Any node as a cache. */
export const asCache = (a) =>
  a.kind === 'cache'
    ? a
    : node('cache', a.stream.pipe(d.addKey((x) => x.uid)), () => [
        ...new Map(itemsOf(a).map((x) => [x.uid, x])),
      ]);
export const moduloKey = (n) => (item) => (item.v + (n >> 3) * item.id) % (2 + ((n >> 1) % 4));
