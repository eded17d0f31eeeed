import type { Observable, OperatorFunction, Unsubscribable } from 'rxjs';
import { checkOptions } from '../../changes/arguments.js';
import type { ChangeSet, ItemOf, ListChangeSet, WithItem } from '../../changes/change-set.js';
import { Stream } from '../../propagation/stream.js';
import { operator } from '../../rows/boundary/operator.js';
import { InnerCollections } from '../../sources/inner-collections.js';
import { type Live, checked, liveFunction } from '../live.js';
import { type Comparer, liveComparer } from '../sorting/comparers.js';
import { type GroupLevel, checkLevels, readLevel } from './group-levels.js';
import type { GroupNode } from './group-node.js';
import { GroupTree } from './group-tree.js';
import { GroupedOutline } from './grouped-outline.js';
import type { GroupId, GroupRow, GroupedRow } from './table-rows.js';
import { withAllReviewed } from '../../rows/passed/gathered-delta.js';

/**
 * The options of `groupedRows`. Each may be an Observable.
 * @example
 * groupedRows({ by: [(f) => f.origin], groupComparer: descending((group) => group.count) });
 */
export interface GroupedRowsOptions<S extends ChangeSet, Totals> {
  /** The key on each level, outermost first. With none, the rows are just the items. */
  by: Live<readonly GroupLevel<ItemOf<S>>[]>;
  /** The order of the items in a group; by default a list's own, or a cache's order of arrival. */
  comparer?: Live<Comparer<ItemOf<S>>>;
  /** The order of the groups under one parent; by default, and among ties, as `always` lists them and then ascending by key. */
  groupComparer?: Live<Comparer<GroupRow<NoInfer<Totals>>>>;
  /** Whether what is under a group shows; by default it does. To fold or unfold, emit a new function. */
  isOpen?: Live<(group: GroupId) => boolean>;
  /** Makes a group's totals from the stream of its items. For several, use `combineValues`. */
  totals?: Live<(rows: Observable<WithItem<S>>) => Observable<Totals>>;
}

const NAME = 'groupedRows';

/**
 * One flat list of group headers and items, each header followed by what is under it, to any depth. An item that
 * changes its group moves. All groups are counted and totalled, but one is sorted only when it is open and its order is
 * read, as by a window that reaches it.
 *
 * Cost: O(log² n) a change, amortised, plus its totals on each level, for each group that the item is in. A group that opens, closes or changes its rank
 * costs its rows. A new `isOpen` asks each group that shows.
 * @example
 * flights.connect().pipe(groupedRows({ by: [(f) => f.origin], totals: (rows) => rows.pipe(sum((f) => f.delay)) }));
 */
export function groupedRows<S extends ChangeSet, Totals = undefined>(
  options: GroupedRowsOptions<S, Totals>,
): OperatorFunction<S, ListChangeSet<GroupedRow<ItemOf<S>, Totals>>> {
  type T = ItemOf<S>;
  const { by, comparer, groupComparer, isOpen, totals } = checkOptions(NAME, options ?? {}, [
    'by',
    'comparer',
    'groupComparer',
    'isOpen',
    'totals',
  ]);
  const levels = checked(by, checkLevels);
  const [itemOrders, groupOrders] = [
    comparer && liveComparer(NAME, comparer),
    groupComparer && liveComparer(NAME, groupComparer),
  ];
  const [openers, totallers] = [
    isOpen && liveFunction(NAME, 'isOpen', isOpen),
    totals && liveFunction(NAME, 'totals', totals),
  ];

  // Two operators, since the totals stand between them: they read the groups' streams, and the headers read them.
  const pipeline = (source: Observable<S>): Observable<ListChangeSet<GroupedRow<T, Totals>>> => {
    let tree: GroupTree<T>;
    const grouping = operator<T>(NAME, (vertex) => {
      const selectors = vertex.control(levels);
      tree = new GroupTree(totals && new InnerCollections(vertex));
      vertex.trace?.remembers<T>((item, row) => tree.isInPlace(item, row));
      return (delta) => {
        const isNew = selectors.take();
        if (isNew) tree.groupBy(selectors.value!.map(readLevel), delta.rows);
        tree.update(isNew && !delta.initial ? withAllReviewed(delta) : delta);
        vertex.emit(delta);
      };
    });
    const layingOut = operator<T>(NAME, (vertex) => {
      const [order, groupOrder] = [vertex.control(itemOrders), vertex.control(groupOrders)];
      const [opens, totalsOf] = [vertex.control(openers), vertex.control(totallers)];
      const subscriptions = new Map<GroupNode<T>, Unsubscribable | undefined>();
      let outline: GroupedOutline<T> | undefined;
      const total = (group: GroupNode<T>): void => {
        const stream =
          group.parent && totalsOf.value?.(group.collection!.connect() as Observable<WithItem<S>>);
        subscriptions.get(group)?.unsubscribe();
        if (!group.parent) return void subscriptions.delete(group);
        const onValue = (value: unknown): void => {
          group.totals = value;
          tree.changed.add(group);
        };
        subscriptions.set(group, totalsOf.value && vertex.listen(stream!, onValue));
      };
      return (delta) => {
        if (totalsOf.take()) for (const group of [...subscriptions.keys()]) total(group);
        for (const group of totals ? tree.changed : [])
          if (!group.parent || !subscriptions.has(group)) total(group);
        return () => {
          outline ??= new GroupedOutline(tree);
          outline.ranking.comparer = order.value;
          outline.groupComparer = groupOrder.value as Comparer<GroupRow<unknown>> | undefined;
          outline.opens = opens.value;
          const isReordered = [order.take(), groupOrder.take(), tree.isRegrouped].includes(true);
          outline.update(delta, tree.changed, { order: isReordered, opens: opens.take() });
          tree.isRegrouped = false;
          tree.changed.clear();
          outline.finish(vertex);
        };
      };
    });
    return layingOut(grouping<S, ChangeSet>(source));
  };
  return (source) => new Stream((receiver) => (pipeline(source) as Stream<never>).open(receiver));
}
