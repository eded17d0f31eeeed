import { type Observable, type Unsubscribable, isObservable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import type { Step } from '../../propagation/operation.js';
import { Projection } from './projection.js';
import type { Reason, TableRow } from './row-table.js';

/** An item's subscription, and its latest value. */
export interface Watch<V> {
  subscription: Unsubscribable | undefined;
  /** Whether a value has come for the item that the row holds now. */
  answered: boolean;
  value: V | undefined;
}

export interface PerItem<T, V> {
  /** What is not an Observable counts as its only value. */
  streamOf(item: T): Observable<V> | V;
  show(row: TableRow<T, Watch<V>>, watch: Watch<V>, reason: Reason): unknown;
  /** Whether to subscribe again when an item is refreshed. */
  onRefresh: boolean;
  /** Whether the streams are data, which the operator waits for, and not controls. */
  keepsOpen: boolean;
}

/** The step of an operator that shows, for each item, something that depends on a stream of the item's own. */
export function perItem<T, V>(
  vertex: OperatorVertex<ChangeSet>,
  { streamOf, show, onRefresh, keepsOpen }: PerItem<T, V>,
): (changeSet: ChangeSet<T> | undefined) => ReturnType<Step> {
  const output = new Projection<T, Watch<V>>(vertex);
  const { rows } = output;
  const options = { keepsOpen };

  const subscribe = (row: TableRow<T, Watch<V>>, watch: Watch<V>): void => {
    const answer = (value: V): void => {
      watch.answered = true;
      watch.value = value;
      rows.touch(row, 'review');
    };
    const stream = streamOf(row.item);
    if (isObservable(stream)) watch.subscription = vertex.listen(stream, answer, options);
    else answer(stream);
  };
  const showRow = (row: TableRow<T, Watch<V>>, reason: Reason): unknown => show(row, row.state!, reason);
  const emit = (): void => output.emit(showRow);

  return (changeSet) => {
    if (!changeSet) return emit;
    rows.apply(changeSet);
    const isNew = (reason: Reason): boolean => reason === 'add' || reason === 'replace';
    const changed = rows
      .peek()
      .filter(({ reason }) => isNew(reason) || reason === 'remove' || (onRefresh && reason === 'refresh'));
    // All that is stale stops before anything starts, as a concurrency limit may be waiting for it.
    for (const { row } of changed) row.state?.subscription?.unsubscribe();
    for (const { row, reason } of changed) {
      if (isNew(reason)) row.state = { subscription: undefined, answered: false, value: undefined };
      if (reason !== 'remove') subscribe(row, row.state!);
    }
    return emit;
  };
}
