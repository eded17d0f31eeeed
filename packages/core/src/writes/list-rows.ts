// A list's row is an item, or a row of `groupedRows` or `treeRows`. From a server those are plain copies, so only their
// shape tells them from an item that happens to have the same fields.
import { ABSENT, type Absent } from '../changes/check-change.js';
import type { Fields } from './write.js';

const OUTLINE_FIELDS = {
  group: ['type', 'key', 'path', 'depth', 'count', 'totals', 'isOpen'],
  item: ['type', 'item', 'depth', 'path', 'key', 'hasChildren', 'isOpen'],
};

/** The item of a list's row: the row itself, or what a grouped or tree row holds. A header has none. */
export function itemIn(row: Fields, keyOf: (item: Fields) => unknown): Fields | Absent {
  if (typeof row?.depth !== 'number') return row;
  const isHeader = row.type === 'group' && Array.isArray(row.path);
  const holdsItem = row.type === 'item' && typeof row.item === 'object' && row.item !== null;
  if (!isHeader && !holdsItem) return row;
  const known = OUTLINE_FIELDS[isHeader ? 'group' : 'item'];
  if (Object.keys(row).some((name) => !known.includes(name)) && hasKey(row, keyOf)) return row;
  return isHeader ? ABSENT : (row.item as Fields);
}

function hasKey(row: Fields, keyOf: (item: Fields) => unknown): boolean {
  try {
    return (keyOf(row) ?? undefined) !== undefined;
  } catch {
    return false;
  }
}
