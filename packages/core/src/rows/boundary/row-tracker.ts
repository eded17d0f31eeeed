import type { ChangeSet, Kind } from '../../changes/change-set.js';
import { Column, type RowId } from '../../structures/column.js';
import { ADD, MOVED, REMOVE, type Reason } from '../passed/delta.js';
import { ReplayTable } from './replay-table.js';
import type { Row, RowChange, Rows } from './track-rows.js';

/** By reason. A table is never reviewed. */
const NAMES = ['add', 'move', 'refresh', 'refresh', 'replace', 'remove'] as const;

interface TrackedRow<T, State> extends Row<T, State> {
  readonly id: RowId;
  item: T;
}

/** Numbered rows as objects that outlive their numbers, for code that is not ours. */
export class RowTracker<T, State> implements Rows<T, State> {
  private readonly table: ReplayTable<T>;
  private readonly objects = new Column<TrackedRow<T, State>>();
  private readonly changes = new Map<Row<T, State>, { reason: Reason; previous: T; moved: boolean }>();

  constructor(name: string) {
    this.table = new ReplayTable(name);
  }

  get kind(): Kind {
    return this.table.rows.kind;
  }

  get size(): number {
    return this.table.rows.size;
  }

  apply(changeSet: ChangeSet<T>): void {
    if (!changeSet) return;
    try {
      this.table.apply(changeSet);
    } finally {
      this.gather();
    }
  }

  take(): readonly RowChange<T, State>[] {
    const taken = Array.from(this.changes, ([row, { reason, previous, moved }]) => {
      return { row, reason: NAMES[reason], previous, moved };
    });
    this.changes.clear();
    return taken;
  }

  toArray(): Row<T, State>[] {
    return Array.from(this.table.rows.inOrder(), (id) => this.objects.get(id)!);
  }

  at(index: number): Row<T, State> {
    return this.objects.get(this.table.tree.at(index))!;
  }

  indexOf(row: Row<T, State>): number {
    return this.table.tree.indexOf((row as TrackedRow<T, State>).id);
  }

  private gather(): void {
    const { objects, changes } = this;
    const delta = this.table.seal();
    for (let i = 0; i < delta.length; i++) {
      const [id, reason] = [delta.row(i), delta.reason(i)];
      const row = objects.get(id) ?? { id, item: delta.item(i), key: delta.rows.key(id), state: undefined };
      const change = changes.get(row) ?? { reason, previous: row.item, moved: false };
      row.item = delta.item(i);
      change.moved ||= (delta.mark(i) & MOVED) !== 0;
      if (change.reason !== ADD) change.reason = Math.max(change.reason, reason);
      objects.set(id, reason === REMOVE ? undefined : row);
      if (change.reason === ADD && reason === REMOVE) changes.delete(row);
      else changes.set(row, change);
    }
    this.table.release();
  }
}
