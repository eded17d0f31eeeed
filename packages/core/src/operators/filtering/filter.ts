// The filtering operators pass on some of their input's rows, with the same keys and in the same order. They remember
// which rows have passed, so an item that was mutated is still removed correctly.
import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, WithItem } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';
import { Subset } from '../../rows/kept/subset.js';
import { type Live, liveFunction } from '../live.js';

/**
 * The items that pass a type guard, with their type narrowed.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache; O(n) for a new predicate.
 * @example
 * shapes.connect().pipe(filter((shape): shape is Circle => shape.type === 'circle'));
 */
export function filter<S extends ChangeSet, N extends ItemOf<S>>(
  predicate: Live<(item: ItemOf<S>) => item is N>,
): OperatorFunction<S, WithItem<S, N>>;
/**
 * The items that pass a test, in source order. Until a stream of predicates emits, nothing passes.
 *
 * Cost: O(log n) a change for a list, O(1) for a cache; O(n) for a new predicate.
 * @example
 * flights.connect().pipe(filter((flight) => flight.delay > 60));
 */
export function filter<S extends ChangeSet>(
  predicate: Live<(item: ItemOf<S>) => boolean>,
): OperatorFunction<S, WithItem<S>>;
export function filter<T>(
  predicate: Live<(item: T) => boolean>,
): OperatorFunction<ChangeSet<T>, ChangeSet<T>> {
  const predicates = liveFunction('filter(predicate)', 'predicate', predicate);
  return operator<T>('filter', (vertex) => {
    const test = vertex.control(predicates);
    const passing = new Subset<T>(vertex);
    vertex.trace?.remembers<T>((item, row) => !!test.value?.(item) === passing.rows.has(row));
    return (delta) => passing.update(delta, test.value ?? nothing, test.take());
  });
}

const nothing = (): boolean => false;
