import type { ChangeSet } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import { type DiffOptions, diffEntries, diffItems } from '../../changes/diff.js';
import { Mirror } from '../../changes/mirror.js';
import { scheduler } from '../../propagation/scheduler.js';

/** Whether an item was changed in place in this round. */
export const isStale = (item: unknown): boolean => scheduler.refreshes.has(item);

/** Applies a changeset of a stream that may start again, and returns what changed: for a restart, the difference. */
export function follow<T>(content: Mirror<T>, changeSet: ChangeSet<T>): ChangeSet<T> {
  let changed = changeSet;
  if (changeSet.initial && content.size > 0) {
    const next = new Mirror<T>(content.name);
    next.apply(changeSet);
    changed = difference(content, next, {});
  }
  content.apply(changed);
  return changed;
}

/** An item that is in both, and was changed in place in this round, is refreshed. */
export function difference<T>(before: Mirror<T>, after: Mirror<T>, options: DiffOptions<T>): ChangeSet<T> {
  if (after.kind !== before.kind) checkKind(before.name, after.toInitial(), before.kind);
  return before.kind === 'list'
    ? diffItems(before.list.slice(), after.list.slice(), options, isStale)
    : diffEntries(before.entries, after.entries, options.equals, isStale);
}
