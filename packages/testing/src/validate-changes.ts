import type { ChangeSet } from 'deltaset';
import { type MonoTypeOperatorFunction, defer, tap } from 'rxjs';
import { Replay } from './replay.js';

/**
 * Passes a stream on, and errors with a `ChangeSetError` at the first breach of the laws of replay and start:
 * a wrong index or item, a key named twice, a missing or repeated initial changeset, an empty changeset.
 *
 * Cost: O(n) a change for a list, as it replays onto a plain array; O(1) for a cache.
 * @example
 * source.connect().pipe(myOperator(), validateChanges()).subscribe();
 */
export function validateChanges<S extends ChangeSet>(): MonoTypeOperatorFunction<S> {
  return (source) =>
    defer(() => {
      const replay = new Replay();
      return source.pipe(tap((changeSet) => replay.apply(changeSet)));
    });
}
