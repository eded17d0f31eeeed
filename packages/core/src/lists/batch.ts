import type { ListChange } from '../changes/change-set.js';
import { itemsByReason } from '../changes/items-by-reason.js';

/** One delivered edit of a ReactiveList, read in the ways that its events ask for, each at most once. */
export class Batch<T> {
  private readonly read: Partial<Record<keyof typeof REASONS, readonly T[]>> = {};

  constructor(
    readonly changes: readonly ListChange<T>[],
    readonly isReset: boolean,
  ) {}

  items(which: keyof typeof REASONS): readonly T[] {
    return (this.read[which] ??= Object.freeze(itemsByReason(this.changes, REASONS[which])));
  }

  /** What `itemsChanged` shows: the cleared range if there is one, and otherwise all that changed. */
  get changedOrCleared(): readonly T[] {
    const clear = this.changes.find(({ reason }) => reason === 'clear');
    return clear && 'items' in clear ? clear.items : this.items('changed');
  }
}

const REASONS = {
  added: ['add'],
  removed: ['remove'],
  moved: ['move'],
  changed: ['add', 'remove', 'replace'],
} as const;
