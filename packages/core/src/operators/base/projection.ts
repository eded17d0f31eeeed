import { type Change, type ChangeSet, isSame } from '../../changes/change-set.js';
import { ABSENT, isAbsent } from '../../changes/check-change.js';
import { ListWriter } from '../../changes/list-writer.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import { append } from '../../structures/append.js';
import { isBulk } from '../../structures/counted-tree.js';
import { type Layout, type Reason, RowTable, type TableRow, type Touch, UNTOUCHED } from './row-table.js';

/** What a row is to show: a value, ABSENT for nothing, UNCHANGED or PATCHED. */
export type Show<T, State> = (row: TableRow<T, State>, reason: Reason) => unknown;
/** The row goes on showing what it does, and downstream hears nothing. */
export const UNCHANGED: unique symbol = /* @__PURE__ */ Symbol('unchanged');
/** What the row shows was changed in place. */
export const PATCHED: unique symbol = /* @__PURE__ */ Symbol('patched');

/**
 * The output of an operator that shows at most one value for each input item, under the same key or in the
 * same order. The operator says what each touched row shows; the changes and their indexes follow.
 */
export class Projection<T, State = undefined> implements Layout<TableRow<T, State>> {
  readonly rows: RowTable<T, State>;
  private readonly listChanges = new ListWriter<unknown>();

  constructor(private readonly vertex: Pick<OperatorVertex<ChangeSet>, 'name' | 'emitChanges'>) {
    this.rows = new RowTable<T, State>(vertex.name, this);
  }

  /**
   * Applies a changeset and emits what it changes. It must be all that has happened since the last emission.
   * A cache's changes are net already, so they need no touches.
   */
  update(
    changeSet: ChangeSet<T> | undefined,
    show: Show<T, State>,
    leave?: (row: TableRow<T, State>) => void,
  ): void {
    const { rows } = this;
    if (changeSet?.kind === 'cache' && rows.kind !== 'cache') rows.adoptKind(changeSet);
    if (changeSet?.kind !== 'cache' || rows.kind !== 'cache') {
      rows.apply(changeSet);
      if (leave) for (const { row, reason } of rows.peek()) if (reason === 'remove') leave(row);
      return this.emit(show);
    }
    let changes: Change[] = [];
    for (const change of changeSet.changes) {
      const row = rows.applyUntouched(change);
      if (change.reason === 'remove') leave?.(row);
      changes = showKeyed(changes, row, change.reason, show);
    }
    this.vertex.emitChanges('cache', changes);
  }

  /** Emits what the touched rows change; with `reviewAll`, what any row does. */
  emit(show: Show<T, State>, reviewAll = false): void {
    const { kind } = this.rows;
    this.vertex.emitChanges(
      kind,
      kind === 'list' ? this.showInList(show, reviewAll) : this.showInCache(show, reviewAll),
    );
  }

  weightOf(this: void, row: TableRow<T, State>): number {
    return isAbsent(row.shown) ? 0 : 1;
  }

  removed(rows: readonly TableRow<T, State>[], offset: number, cleared: boolean): void {
    const items = rows.filter((row) => !isAbsent(row.shown)).map((row) => row.shown);
    if (cleared && items.length > 0) this.listChanges.push({ reason: 'clear', index: 0, items });
    else for (const item of items) this.listChanges.remove(offset, item);
  }

  moved({ shown: item }: TableRow<T, State>, previousIndex: number, index: number): void {
    if (!isAbsent(item) && index !== previousIndex)
      this.listChanges.push({ reason: 'move', index, item, previousIndex });
  }

  private showInCache(show: Show<T, State>, reviewAll: boolean): Change[] {
    let changes: Change[] = [];
    const touches = this.rows.take();
    for (const { row, reason } of touches) {
      if (!reviewAll || reason === 'remove') changes = showKeyed(changes, row, reason, show);
    }
    if (!reviewAll) return changes;
    const rows = this.rows.toArray();
    const causes = causesOf(rows, touches);
    for (let i = 0; i < rows.length; i++)
      changes = showKeyed(changes, rows[i], causes?.[i] ?? 'review', show);
    return changes;
  }

  private showInList(show: Show<T, State>, reviewAll: boolean): Change[] {
    const { tree } = this.rows;
    const touches = this.rows.take();
    if (reviewAll || isBulk(touches.length, tree.size)) {
      const rows = tree.slice();
      const causes = causesOf(rows, touches);
      for (let i = 0, index = 0; i < rows.length; i++) {
        const row = rows[i];
        const previous = row.shown;
        const cause = causes?.[i] ?? (reviewAll ? 'review' : undefined);
        const reason = cause && reshow(row, show(row, cause), cause);
        if (reason) this.write(reason, index, row.shown, previous);
        if (!isAbsent(row.shown)) index++;
      }
      tree.load(rows);
    } else {
      for (const { row, reason: cause } of touches) {
        if (cause === 'remove' || cause === 'move') continue;
        const previous = row.shown;
        const reason = reshow(row, show(row, cause), cause);
        if (reason) this.write(reason, tree.weightBefore(row), row.shown, previous);
        if (reason === 'add' || reason === 'remove') tree.reweigh(row);
      }
    }
    return this.listChanges.take();
  }

  private write(reason: Outcome, index: number, item: unknown, previous: unknown): void {
    if (reason === 'add') this.listChanges.add(index, item);
    else if (reason === 'remove') this.listChanges.remove(index, previous);
    else
      this.listChanges.push(
        reason === 'replace' ? { reason, index, item, previous } : { reason, index, item },
      );
  }
}

type Outcome = 'add' | 'remove' | 'replace' | 'refresh';

/** Sets what a row shows, and says what that is to downstream. */
function reshow(row: { shown: unknown }, next: unknown, cause: Reason): Outcome | undefined {
  const previous = row.shown;
  // Most rows stay as they are when all are reviewed.
  if (cause === 'review' && Object.is(next, previous)) return undefined;
  if (next === UNCHANGED) return undefined;
  if (next === PATCHED) return 'refresh';
  row.shown = next;
  if (isAbsent(previous)) return isAbsent(next) ? undefined : 'add';
  if (isAbsent(next)) return 'remove';
  if (cause === 'replace' || !isSame(previous, next)) return 'replace';
  return cause === 'refresh' ? cause : undefined;
}

function showKeyed<T, State>(
  changes: Change[],
  row: TableRow<T, State>,
  cause: Reason,
  show: Show<T, State>,
): Change[] {
  const { key, shown: previous } = row;
  const reason = reshow(row, cause === 'remove' ? ABSENT : show(row, cause), cause);
  if (reason === 'replace') return append(changes, { reason, key, item: row.shown, previous });
  return reason
    ? append(changes, { reason, key, item: reason === 'remove' ? previous : row.shown })
    : changes;
}

/** For each of all rows, why it has to be shown again, if it has. */
function causesOf<T, State>(
  rows: readonly TableRow<T, State>[],
  touches: readonly Touch<T, State>[],
): (Reason | undefined)[] | undefined {
  if (touches.length === 0) return undefined;
  // The rows point at their touches again for a moment, which saves a Map.
  touches.forEach(({ row, reason }, i) => (row.touch = reason === 'move' ? UNTOUCHED : i));
  const causes = rows.map(({ touch }) => (touch === UNTOUCHED ? undefined : touches[touch].reason));
  for (const { row } of touches) row.touch = UNTOUCHED;
  return causes;
}
