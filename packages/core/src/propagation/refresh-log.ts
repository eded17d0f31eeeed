import type { Change } from '../changes/change-set.js';

/** Changes in another form than an array of them. */
interface Refreshes {
  addRefreshesTo(log: RefreshLog): void;
}

/**
 * Knows which items were changed in place in this round. An item that passes from one input of an operator
 * to another looks like no change, yet it may have passed because it was mutated: then later operators
 * must look again.
 */
export class RefreshLog {
  /** Few rounds ever ask, so changes are only read on demand. */
  private readonly unread: (readonly Change[] | Refreshes)[] = [];
  private items: Set<unknown> | undefined = undefined;

  /** Whoever nets changes must note them first: an add, a replace or a remove swallows a refresh. */
  note(changes: readonly Change[] | Refreshes): void {
    this.unread.push(changes);
  }

  add(item: unknown): void {
    // A primitive cannot have been mutated.
    if (Object(item) === item) (this.items ??= new Set()).add(item);
  }

  has(item: unknown): boolean {
    if (this.unread.length > 0) this.readAll();
    return this.items !== undefined && this.items.has(item);
  }

  readAll(): void {
    for (let changes = this.unread.pop(); changes; changes = this.unread.pop()) {
      if ('addRefreshesTo' in changes) changes.addRefreshesTo(this);
      else for (const change of changes) if (isRefresh(change)) this.add(change.item);
    }
  }

  clear(): void {
    while (this.unread.length > 0) this.unread.pop();
    this.items = undefined;
  }
}

function isRefresh(change: Change): change is Change & { item: unknown } {
  return (
    change.reason === 'refresh' || (change.reason === 'replace' && Object.is(change.item, change.previous))
  );
}
