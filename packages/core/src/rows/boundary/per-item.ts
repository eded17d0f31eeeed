import { type Observable, type Unsubscribable, from, isObservable } from 'rxjs';
import { ItemStreams } from '../../propagation/item-streams.js';
import type { Step } from '../../propagation/operation.js';
import { Column, type RowId } from '../../structures/column.js';
import { ADD, type Delta, REFRESH, REMOVE, REPLACE, REVIEW } from '../passed/delta.js';
import type { Operating } from './operator.js';
import { type WindowRule, Projection } from '../kept/projection.js';

/** An item's subscription, and its latest value. */
export interface Watch<V> {
  subscription: Unsubscribable | undefined;
  /** Whether a value has come for the item that the row holds now. */
  answered: boolean;
  value: V | undefined;
}

export interface PerItem<T, V> {
  /** What is neither an Observable nor a Promise counts as its only value. */
  streamOf(item: T): Observable<V> | PromiseLike<V> | V;
  show(item: T, watch: Watch<V>): unknown;
  /** Whether to subscribe again when an item is refreshed. */
  onRefresh: boolean;
  /** Whether the streams are data, which the operator waits for, and not controls. */
  keepsOpen: boolean;
  /** Whether each item is meant to show, once it has answered. */
  windowRule: WindowRule;
}

/** The step of an operator that shows, for each item, something that depends on a stream of the item's own. */
export function perItem<T, V>(
  vertex: Operating,
  { streamOf, show, onRefresh, keepsOpen, windowRule }: PerItem<T, V>,
): (delta: Delta<T>) => ReturnType<Step> {
  const watches = new Column<Watch<V>>();
  const output = new Projection<T>(vertex, (item, _, row) => show(item, watches.get(row)!), windowRule);
  const streams = new ItemStreams(vertex);

  const subscribe = (row: RowId, item: T, watch: Watch<V>): void => {
    const answer = (value: V): void => {
      watch.answered = true;
      watch.value = value;
      output.touches.touch(row, REVIEW);
    };
    const stream = streamOf(item);
    if (isObservable(stream)) watch.subscription = streams.listen(stream, answer, keepsOpen);
    else if (stream instanceof Promise) watch.subscription = streams.listen(from(stream), answer, true);
    else answer(stream as V);
  };
  const restarts = (reason: number): boolean =>
    reason === ADD || reason >= REPLACE || (onRefresh && reason === REFRESH);
  const emit = (): void => output.updateTouched();

  return (delta) => {
    const { touches } = output;
    if (delta.isBlank) return emit;
    touches.include(delta);
    const { length } = touches;
    // All that is stale stops before anything starts, as a concurrency limit may be waiting for it.
    for (let i = 0; i < length; i++)
      if (restarts(touches.reason(i))) watches.get(touches.row(i))?.subscription?.unsubscribe();
    for (let i = 0; i < length; i++) {
      const row = touches.row(i);
      const reason = touches.reason(i);
      if (!restarts(reason)) continue;
      if (reason === REMOVE) watches.set(row, undefined);
      else if (reason !== REFRESH)
        watches.set(row, { subscription: undefined, answered: false, value: undefined });
      if (reason !== REMOVE) subscribe(row, touches.item(i), watches.get(row)!);
    }
    return emit;
  };
}
