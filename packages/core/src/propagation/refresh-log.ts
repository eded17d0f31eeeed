import type { ChangeSet } from '../changes/change-set.js';

/**
 * Knows which items were changed in place in this round. An item that passes from one input of an operator
 * to another looks like no change, yet it may have passed because it was mutated: then later operators
 * must look again.
 */
export class RefreshLog {
  /** Few rounds ever ask, so changesets are only read on demand. */
  private unread: ChangeSet[] = [];
  private items: Set<unknown> | undefined = undefined;

  note(changeSet: ChangeSet): void {
    this.unread.push(changeSet);
  }

  has(item: unknown): boolean {
    for (let changeSet = this.unread.pop(); changeSet; changeSet = this.unread.pop()) {
      for (const change of changeSet.changes) {
        if (change.reason === 'refresh' || (change.reason === 'replace' && change.item === change.previous)) {
          // A primitive cannot have been mutated.
          if (Object(change.item) === change.item) (this.items ??= new Set()).add(change.item);
        }
      }
    }
    return this.items !== undefined && this.items.has(item);
  }

  clear(): void {
    while (this.unread.length > 0) this.unread.pop();
    this.items = undefined;
  }
}
