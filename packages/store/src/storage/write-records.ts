import { isKey } from '../rows/read-news.js';
import type { StoreWrite } from '../store-table.js';
import { FORMAT, type StoredChange, type WritesRecord } from './format.js';

const isText = (value: unknown): boolean => typeof value === 'string';
const areTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

function isChange(change: StoredChange): boolean {
  if (!isText(change?.table) || !isKey(change.key)) return false;
  return (
    change.type === 'remove' ||
    isObject(change.type === 'add' ? change.item : change.type === 'update' && change.fields)
  );
}

/** Why a record of the writes' log cannot be used here. Undefined if it can. */
export function objectionTo(record: WritesRecord, tables: ReadonlyMap<string, unknown>): string | undefined {
  if (record?.format > FORMAT) return 'was stored by a later version';
  if (record?.format !== FORMAT) return 'is damaged';
  switch (record.type) {
    case 'write': {
      const { id, tab, changes, dependsOn } = record;
      if (!areTexts([id, tab]) || !areTexts(dependsOn) || !Array.isArray(changes) || !changes.every(isChange))
        return 'is damaged';
      const foreign = changes.find(({ table }) => !tables.has(table));
      return foreign && `changes the table ${foreign.table}, which this store lacks`;
    }
    case 'claim':
      return areTexts([record.tab, record.from]) ? undefined : 'is damaged';
    case 'confirmed':
      return isText(record.id) ? undefined : 'is damaged';
    case 'refused':
      return areTexts(record.ids) ? undefined : 'is damaged';
    default:
      return 'is damaged';
  }
}

/** An answer with nothing but the keys that the server has given. Undefined if it has given none. */
export function keysIn(answer: unknown): object | undefined {
  const entries = Object.entries<{ keys?: unknown[] } | undefined>(Object(answer)).flatMap(([table, news]) =>
    news?.keys?.length ? [[table, { keys: news.keys }]] : [],
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export const isUnstored = ({ isStored, isOver, steps }: StoreWrite): boolean =>
  !isStored && !isOver && steps.length > 0;

/**
 * Some writes and all that they build on which may not be stored, in their order. They are stored together, as a write that
 * holds a temporary key must never be found without the add of that key.
 */
export function withUnstoredDependencies(writes: readonly StoreWrite[]): StoreWrite[] {
  const all = new Set(writes);
  for (const { dependencies } of all) for (const each of dependencies) if (isUnstored(each)) all.add(each);
  return [...all].sort((a, b) => a.order - b.order);
}
