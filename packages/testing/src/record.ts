import type { CacheChangeSet, ChangeSet, ItemOf } from 'deltaset';
import { type Observable, tap } from 'rxjs';
import { Replay } from './replay.js';

/**
 * What replaying a stream gives: an array for a list, a Map for a cache.
 * @example
 * type State = StateOf<ListChangeSet<string>>; // string[]
 */
export type StateOf<S> = S extends CacheChangeSet<infer T, infer K> ? Map<K, T> : ItemOf<S>[];

/**
 * What a stream has done so far.
 * @example
 * const { changeSets, error } = record(stream);
 */
export interface Recording<S> {
  /** Every changeset, in order. The array grows as they come. */
  readonly changeSets: readonly S[];
  /** A copy of the replayed content. */
  readonly state: StateOf<S>;
  /** The replayed items as an array, for either kind. */
  readonly items: ItemOf<S>[];
  /** Whether the stream has completed. */
  readonly completed: boolean;
  /** The stream's error, or its first breach of the laws. */
  readonly error: unknown;
  /** Stops recording. */
  unsubscribe(): void;
}

/**
 * Subscribes to a stream, validates it as `validateChanges` does, and keeps what it emits.
 *
 * Cost: O(n) a change for a list, O(1) for a cache; O(n) to read `state` or `items`.
 * @example
 * const evens = record(numbers.connect().pipe(filter((n) => n % 2 === 0)));
 * numbers.addRange([1, 2]);
 * expect(evens.items).toEqual([2]);
 */
export function record<S extends ChangeSet>(stream: Observable<S>): Recording<S> {
  const replay = new Replay();
  const changeSets: S[] = [];
  const recording = {
    changeSets,
    completed: false,
    error: undefined as unknown,
    get state() {
      return (replay.kind === 'cache' ? new Map(replay.cache) : [...replay.list]) as StateOf<S>;
    },
    get items() {
      return [...(replay.kind === 'cache' ? replay.cache.values() : replay.list)] as ItemOf<S>[];
    },
    unsubscribe: () => subscription.unsubscribe(),
  };
  const subscription = stream.pipe(tap((changeSet) => replay.apply(changeSet))).subscribe({
    next: (changeSet) => changeSets.push(changeSet),
    error: (error: unknown) => (recording.error = error),
    complete: () => (recording.completed = true),
  });
  return recording;
}
