/**
 * Live collections on RxJS: sources that say exactly what changed, and operators that keep views right.
 * @packageDocumentation
 */
export { applyChanges } from './changes/apply-changes.js';
export type {
  CacheChange,
  CacheChangeSet,
  ChangeSet,
  ItemOf,
  KeyOf,
  ListChange,
  ListChangeSet,
  WithItem,
} from './changes/change-set.js';
export { ChangeSetError } from './changes/change-set-error.js';
export { composeChanges } from './changes/compose-changes.js';
export { type DiffOptions, diffCache, diffList } from './changes/diff.js';
export { invertChanges } from './changes/invert-changes.js';

export { derive } from './propagation/derive.js';
export type { ChangeInput, Control } from './propagation/inputs.js';
export type { Operation, Step } from './propagation/operation.js';
export { transaction } from './propagation/transaction.js';

export { asObservableCache } from './sources/as-observable-cache.js';
export { asObservableList } from './sources/as-observable-list.js';
export type { LiveCollection, ObservableCache, ObservableList } from './sources/live-collection.js';
export type { Recipe } from './sources/run-recipe.js';
export type { Handle } from './sources/source.js';
export { SourceCache } from './sources/source-cache.js';
export { SourceList } from './sources/source-list.js';

export type { Connectable } from './operators/base/connectable.js';
export type { Live } from './operators/base/operator.js';
export { type Row, type RowChange, type Rows, trackRows } from './operators/base/track-rows.js';
export { and } from './operators/combining/and.js';
export { combine } from './operators/combining/combine.js';
export { except } from './operators/combining/except.js';
export { mergeChanges } from './operators/combining/merge-changes.js';
export { or } from './operators/combining/or.js';
export type { SetOperation } from './operators/combining/set-logic.js';
export { xor } from './operators/combining/xor.js';
export { filter } from './operators/filtering/filter.js';
export { type BindTarget, bind } from './operators/sinks/bind.js';
export { toCollection } from './operators/sinks/to-collection.js';
export {
  type Comparer,
  type SortKey,
  ascending,
  compareBy,
  descending,
} from './operators/sorting/comparers.js';
export { sort } from './operators/sorting/sort.js';
export { sortBy } from './operators/sorting/sort-by.js';
export { resync } from './operators/switching/resync.js';
export { shareChanges } from './operators/switching/share-changes.js';
export { switchChanges } from './operators/switching/switch-changes.js';
export { type TransformOptions, transform } from './operators/transforming/transform.js';
export { top } from './operators/windows/top.js';
export { toPatches } from './operators/sinks/to-patches.js';
export type { Editable } from './sources/editable.js';
export { type StateStore, feedFromStore } from './sources/feed-from-store.js';
export { type UndoHistory, undoHistory } from './sources/undo-history.js';
export type { CollectionChange } from './lists/collection-change.js';
export { Reactive2DList } from './lists/reactive-2d-list.js';
export { ReactiveList, type ReactiveListOptions } from './lists/reactive-list.js';
