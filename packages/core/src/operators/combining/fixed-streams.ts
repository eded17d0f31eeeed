import { type Observable, isObservable } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import { manyStreams } from './many-streams.js';
import type { SetOperation } from './set-logic.js';

/** One stream from the streams that were passed as arguments. */
export function fixedStreams<S extends ChangeSet>(
  name: string,
  mode: SetOperation | 'merge',
  streams: readonly Observable<ChangeSet>[],
  comparer?: (a: never, b: never) => number,
): Observable<S> {
  for (const stream of streams) {
    if (!isObservable(stream)) {
      throw new TypeError(
        `${name}(...streams): expected streams such as source.connect(), got ${describe(stream)}`,
      );
    }
  }
  return manyStreams(name, streams, mode, { comparer });
}
