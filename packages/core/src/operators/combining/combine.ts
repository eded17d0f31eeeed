// The combining operators make one collection of several, by set logic or by merging. What all inputs do in one
// transaction arrives as one changeset.
import { type Observable, isObservable } from 'rxjs';
import { checkOneOf, describe } from '../../changes/arguments.js';
import type { ChangeSet, ListChangeSet, WithItem } from '../../changes/change-set.js';
import { type Connectable, streamOf } from './connectable.js';
import { manyStreams } from './many-streams.js';
import type { SetOperation } from './set-logic.js';

/**
 * `and`, `or`, `except` or `xor` over a live list of streams. Over no streams it is empty.
 *
 * Cost: as those, a change. Adding, removing or moving a stream costs its size; for `and`, and for the first
 * stream of `except`, the size of all of them.
 * @param kind What the empty initial changeset calls itself when there is no stream yet to tell. Operators
 * and views accept an empty changeset of either kind, so only code that reads `kind` itself needs this.
 * @example
 * const chips = new SourceList([flights.connect().pipe(filter(isLate))]);
 * combine('and', chips);
 */
export function combine<S extends ChangeSet>(
  operation: SetOperation,
  streams: Connectable<ListChangeSet<Observable<S>>>,
  kind?: S['kind'],
): Observable<WithItem<S>> {
  const call = 'combine(operation, streams)';
  checkOneOf(call, 'operation', operation, ['and', 'or', 'except', 'xor']);
  if (kind !== undefined) checkOneOf(call, 'kind', kind, ['list', 'cache']);
  const outer = streamOf(streams);
  if (!isObservable(outer))
    throw new TypeError(`${call}: streams must be a live list, got ${describe(streams)}`);
  return manyStreams('combine', outer, operation, { guess: kind });
}
