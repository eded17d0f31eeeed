import { checkFunction } from '../../changes/arguments.js';
import { compositeKey } from '../../changes/composite-key.js';
import type { GroupedRow } from './table-rows.js';

/**
 * A key for a row of `groupedRows` that no other row has, and that stays the same while a header's count or an item
 * changes: for React's `key`, Angular's `track` or a grid's row id.
 *
 * Cost: O(depth).
 * @param keyOf Gives an item's own key.
 * @example
 * rows.map((row) => <Row key={groupedRowKey(row, (issue) => issue.id)} row={row} />);
 */
export function groupedRowKey<T>(row: GroupedRow<T, unknown>, keyOf: (item: T) => unknown): string {
  checkFunction('groupedRowKey(row, keyOf)', 'keyOf', keyOf);
  const path = (row.path ?? []).map(textOfKey);
  return (row.type === 'group' ? ['group', ...path] : ['item', ...path, textOfKey(keyOf(row.item))]).join(
    '|',
  );
}

const objects = /* @__PURE__ */ new WeakMap<object, string>();
const symbols = /* @__PURE__ */ new Map<symbol, string>();
let named = 0;

/** An object or a symbol is a key by its identity. */
export function textOfKey(key: unknown): string {
  if (Object(key) !== key && typeof key !== 'symbol') return compositeKey(key as string);
  const names = (typeof key === 'symbol' ? symbols : objects) as Map<unknown, string>;
  if (!names.has(key)) names.set(key, `#${named++}`);
  return names.get(key)!;
}
