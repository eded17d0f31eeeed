import { describe } from '../changes/arguments.js';
import type { ChangeSet, ItemOf } from '../changes/change-set.js';
import type { LiveCollection } from './live-collection.js';
import type { Source } from './source.js';

/**
 * A SourceList, a SourceCache or a ReactiveList.
 * @example
 * const undo = <S extends ChangeSet>(source: Editable<S>) => undoHistory(source).undo();
 */
export interface Editable<S extends ChangeSet> extends LiveCollection<S> {
  /** Applies a changeset as one edit. */
  applyChanges(changeSet: S): void;
}

export function sourceOf<S extends ChangeSet>(call: string, editable: Editable<S>): Source<ItemOf<S>, S> {
  const source = (editable as { source?: Source<ItemOf<S>, S> } | undefined)?.source;
  if (source?.log) return source;
  throw new TypeError(
    `${call}: expected a SourceList, a SourceCache or a ReactiveList, got ${describe(editable)}`,
  );
}
