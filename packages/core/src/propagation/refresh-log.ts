import type { Change } from '../changes/change-set.js';

/**
 * Knows which items were changed in place in this round. An item that passes from one input of an operator
 * to another looks like no change, yet it may have passed because it was mutated: then later operators
 * must look again.
 */
export class RefreshLog {
  /** Few rounds ever ask, so changes are only read on demand. */
  private unread: (readonly Change[])[] = [];
  private items: Set<unknown> | undefined = undefined;

  /** Whoever nets changes must note them first: an add, a replace or a remove swallows a refresh. */
  note(changes: readonly Change[]): void {
    this.unread.push(changes);
  }

  add(item: unknown): void {
    // A primitive cannot have been mutated.
    if (Object(item) === item) (this.items ??= new Set()).add(item);
  }

  has(item: unknown): boolean {
    for (let changes = this.unread.pop(); changes; changes = this.unread.pop()) {
      for (const change of changes) {
        if (change.reason === 'refresh' || (change.reason === 'replace' && change.item === change.previous))
          this.add(change.item);
      }
    }
    return this.items !== undefined && this.items.has(item);
  }

  clear(): void {
    while (this.unread.length > 0) this.unread.pop();
    this.items = undefined;
  }
}
