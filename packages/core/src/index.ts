/**
 * Live collections on RxJS: sources that say exactly what changed, and operators that keep views right.
 * @module deltaset
 */
export { applyChanges } from './changes/apply-changes.js';
export { ChangeSetError } from './changes/change-set-error.js';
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
export { composeChanges } from './changes/compose-changes.js';
export { compositeKey } from './changes/composite-key.js';
export { type DiffOptions, diffCache, diffList } from './changes/diff.js';
export { invertChanges } from './changes/invert-changes.js';
export type { ItemReason } from './changes/items-by-reason.js';
export type { Bookmark, OneForOne, RowFinder } from './changes/window-fields.js';
/** @internal */
export { IS_OUTDATED, KEY_OF } from './changes/window-fields.js';
export { setWarningHandler } from './changes/warnings.js';

export { derive } from './propagation/derive.js';
export type { ChangeInput, Control, Operation, Step } from './propagation/operation.js';
export { transaction } from './propagation/transaction.js';

export { asObservableCache } from './sources/as-observable-cache.js';
export { asObservableList } from './sources/as-observable-list.js';
export type { Editable } from './sources/editable.js';
export { type StateStore, feedFromStore } from './sources/feed-from-store.js';
export type { Handle } from './sources/handle.js';
export type { LiveCollection, ObservableCache, ObservableList } from './sources/live-collection.js';
export type { Recipe } from './sources/run-recipe.js';
export { SourceCache } from './sources/source-cache.js';
export { SourceList } from './sources/source-list.js';
export { type UndoHistory, undoHistory } from './sources/undo-history.js';

export { aggregate } from './operators/aggregating/aggregate.js';
export { avg } from './operators/aggregating/avg.js';
export { combineValues } from './operators/aggregating/combine-values.js';
export { count, isEmpty } from './operators/aggregating/count.js';
export { countBy } from './operators/aggregating/count-by.js';
export type { KeyCount } from './operators/aggregating/tallies.js';
export { max, min } from './operators/aggregating/min-max.js';
export { stdDev } from './operators/aggregating/std-dev.js';
export { sum } from './operators/aggregating/sum.js';
export { trueForAll, trueForAny } from './operators/aggregating/true-for.js';
export type { Connectable } from './operators/combining/connectable.js';
export type { Live } from './operators/live.js';
export { type Row, type RowChange, type Rows, trackRows } from './rows/boundary/track-rows.js';
export { and } from './operators/combining/and.js';
export { combine } from './operators/combining/combine.js';
export { except } from './operators/combining/except.js';
export { mergeChanges } from './operators/combining/merge-changes.js';
export { mergeManyChanges } from './operators/combining/merge-many-changes.js';
export { or } from './operators/combining/or.js';
export type { SetOperation } from './operators/combining/set-logic.js';
export { xor } from './operators/combining/xor.js';
export { type ChangeStats, changeStats } from './operators/diagnostics/change-stats.js';
export { logChanges } from './operators/diagnostics/log-changes.js';
/** @internal */
export { watchOperators } from './tracing/watch-operators.js';
export type { FeedOptions } from './operators/feeds/feed.js';
export { fromBatches } from './operators/feeds/from-batches.js';
export { fromItems } from './operators/feeds/from-items.js';
export { fromSnapshots } from './operators/feeds/from-snapshots.js';
export { keepOpen } from './operators/feeds/keep-open.js';
export { filterOn } from './operators/filtering/filter-on.js';
export { filter } from './operators/filtering/filter.js';
export { ignoreReplaces } from './operators/filtering/ignore-replaces.js';
export { type GroupSnapshot, groupSnapshots } from './operators/grouping/group-snapshots.js';
export { type Group, group } from './operators/grouping/group.js';
export { fullJoin } from './operators/joining/full-join.js';
export { innerJoin } from './operators/joining/inner-join.js';
export { fullJoinMany, innerJoinMany, leftJoinMany, rightJoinMany } from './operators/joining/join-many.js';
export { leftJoin } from './operators/joining/left-join.js';
export { rightJoin } from './operators/joining/right-join.js';
export { addKey, changeKey } from './operators/keys/add-key.js';
export { removeKey } from './operators/keys/remove-key.js';
export { autoRefreshOn } from './operators/per-item/auto-refresh-on.js';
export { autoRefresh } from './operators/per-item/auto-refresh.js';
export { disposeMany } from './operators/per-item/dispose-many.js';
export { type ItemChange, itemChanges } from './operators/per-item/item-changes.js';
export { mergeMany } from './operators/per-item/merge-many.js';
export { onItemAdded, onItemRefreshed, onItemRemoved, onItemReplaced } from './operators/per-item/on-item.js';
export type {
  NotifiesPropertyChanged,
  PropertyPath,
  PropertyValue,
} from './operators/per-item/property-changes.js';
export { subscribeMany } from './operators/per-item/subscribe-many.js';
export type { Teardown } from './operators/per-item/teardown.js';
export { watch } from './operators/per-item/watch.js';
export { whenPropertyChanged } from './operators/per-item/when-property-changed.js';
export { type BindTarget, bind } from './operators/sinks/bind.js';
export { populateInto } from './operators/sinks/populate-into.js';
export { toCollection } from './operators/sinks/to-collection.js';
export { toPatches } from './operators/sinks/to-patches.js';
export { toWindow } from './operators/sinks/to-window.js';
export { type Comparer, ascending, compareBy, descending } from './operators/sorting/comparers.js';
export type { OrderOptions, Orderable, SortKey } from './values/key-order.js';
export { sortBy } from './operators/sorting/sort-by.js';
export { sort } from './operators/sorting/sort.js';
export { resync } from './operators/switching/resync.js';
export { shareChanges } from './operators/switching/share-changes.js';
export { switchChanges } from './operators/switching/switch-changes.js';
export { type KeySelection, createKeySelection } from './operators/tables/create-key-selection.js';
export type { GroupLevel } from './operators/tables/group-levels.js';
export { groupedRowKey } from './operators/tables/grouped-row-key.js';
export { type RowSelection, createSelection } from './operators/tables/create-selection.js';
export { type GroupedRowsOptions, groupedRows } from './operators/tables/grouped-rows.js';
export type { GroupId, GroupRow, GroupedRow, ItemRow, TreeRow } from './operators/tables/table-rows.js';
export { type TreeRowsOptions, treeRows } from './operators/tables/tree-rows.js';
export { batchIf } from './operators/time/batch-if.js';
export { batch } from './operators/time/batch.js';
export { expireAfter, expireSourceAfter } from './operators/time/expire-after.js';
export type { Lifetime } from './operators/time/leases.js';
export { limitSizeTo, limitSourceSizeTo } from './operators/time/limit-size-to.js';
export { distinctValues } from './operators/transforming/distinct-values.js';
export { type TransformAsyncOptions, transformAsync } from './operators/transforming/transform-async.js';
export { transformMany } from './operators/transforming/transform-many.js';
export { transformOn } from './operators/transforming/transform-on.js';
export { type TreeNode, transformToTree } from './operators/transforming/transform-to-tree.js';
export { type TransformOptions, transform } from './operators/transforming/transform.js';
export { type PageChangeSet, type PageRequest, page } from './operators/windows/page.js';
export { reverse } from './operators/windows/reverse.js';
export { type ScrollChangeSet, type ScrollRequest, scrollWindow } from './operators/windows/scroll-window.js';
export { top } from './operators/windows/top.js';
export {
  type VirtualChangeSet,
  type VirtualRequest,
  type WindowCutter,
  virtualize,
} from './operators/windows/virtualize.js';

export { createIndex } from './indexes/create-index.js';
export type { FieldValues, Index, IndexField, IndexQueries } from './indexes/index-types.js';
export type {
  Aggregate,
  AggregateQuery,
  GroupField,
  GroupOf,
  GroupQuery,
  GroupedWindowQuery,
  TotalsOf,
  TotalsQuery,
} from './indexes/queries/group-query.js';
export type { StrictQuery } from './indexes/queries/strict-query.js';
export { type WordsCondition, findMatches, matchWords } from './indexes/queries/words.js';
export type { FieldTests, OrderBy, Where, WindowQuery } from './indexes/queries/query.js';

export { createWrites } from './writes/create-writes.js';
export type { RetryOptions } from './writes/retries.js';
export { withWrites } from './writes/with-writes.js';
export type {
  PendingRow,
  RefusedRow,
  Saving,
  WriteChange,
  Writes,
  WritesOptions,
} from './writes/write-types.js';

export type { CollectionChange } from './lists/collection-change.js';
export { Reactive2DList } from './lists/reactive-2d-list.js';
export { ReactiveList, type ReactiveListOptions } from './lists/reactive-list.js';

export type {
  AggregateResult,
  GroupedListQuery,
  GroupedRowOf,
  ListQuery,
  OverlayOptions,
  WindowResult,
} from './screens/screen-types.js';

// What the bindings and remote indexes are built on.
/** @internal */
export { INDEX, type IndexInternals, type Price as IndexPrice } from './indexes/index-internals.js';
/** @internal */
export { randomId } from './structures/random-id.js';
/** @internal */
export { cutElsewhere } from './screens/cut-elsewhere.js';
/** @internal */
export { cutIndex } from './screens/cut-index.js';
/** @internal */
export { followAggregate, followGroups, followRows, isQuery, withAllTotals } from './screens/follow-index.js';
/** @internal */
export { followWindow } from './screens/follow-window.js';
/** @internal */
export { isSameQuery } from './screens/same-query.js';

// What the store is built on.
/** @internal */
export { noteSuccessor, predecessorOf } from './changes/lineage.js';
/** @internal */
export { whenReady } from './propagation/when-ready.js';
/** @internal */
export { HISTORY } from './sources/undo-history.js';
/** @internal */
export { hasSameContent } from './values/same-content.js';
/** @internal */
export { withFields } from './writes/lay-over.js';
/** @internal */
export { Retries } from './writes/retries.js';
/** @internal */
export { TableEditor } from './writes/table-editor.js';
/** @internal */
export { WriteHistory } from './writes/write-history.js';
/** @internal */
export { WriteTable } from './writes/write-table.js';
/** @internal */
export { Write } from './writes/write.js';
/** @internal */
export { Writer } from './writes/writer.js';
/** @internal */
export { warn } from './changes/warnings.js';
/** @internal */
export { describe as describeValue } from './changes/arguments.js';
