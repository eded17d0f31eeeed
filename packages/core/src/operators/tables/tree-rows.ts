import type { OperatorFunction } from 'rxjs';
import { checkOneOf, checkOptions, checkedKeys } from '../../changes/arguments.js';
import type { CacheChangeSet, ListChangeSet } from '../../changes/change-set.js';
import { checkKind } from '../../changes/check-change.js';
import { operator } from '../../rows/boundary/operator.js';
import { type Live, checked, liveFunction } from '../live.js';
import { type Comparer, liveComparer } from '../sorting/comparers.js';
import type { TreeRow } from './table-rows.js';
import { TreeOutline } from './tree-outline.js';
import { withAllReviewed } from '../../rows/passed/gathered-delta.js';

/**
 * The options of `treeRows`. Each may be an Observable.
 * @example
 * treeRows({ parentKeyOf: (file) => file.folder, filter: search$, isOpen: ({ depth }) => depth < 2 });
 */
export interface TreeRowsOptions<T, K> {
  /** The key of an item's parent; null or undefined for a root. */
  parentKeyOf: Live<(item: T) => NoInfer<K> | null | undefined>;
  /** The order of the children of one parent; by default that of arrival. */
  comparer?: Live<Comparer<T>>;
  /** Whether a node's children show; by default they do. To fold or unfold, emit a new function. */
  isOpen?: Live<(node: { key: K; item: T; depth: number }) => boolean>;
  /** A search: only the items that pass are rows, and their ancestors. */
  filter?: Live<(item: T) => boolean>;
  /** Whether the search also keeps all that is under a match, as the files of a folder that is found. */
  keepDescendants?: Live<boolean>;
  /** Whether the ancestors of a match are open, whatever `isOpen` says. Make it false while the search is empty. */
  openAncestors?: Live<boolean>;
}

const NAME = 'treeRows';

/**
 * A cache whose items name a parent, as one flat list: each row is followed by those under it. An item whose parent
 * is missing is a root, and so is the first to arrive of a cycle, so every item shows once.
 *
 * Cost: O(depth + log n) a change, plus the rows that show under one that moves; O(n) for a new search or `isOpen`.
 * @example
 * files.connect().pipe(treeRows({ parentKeyOf: (file) => file.folder, comparer: ascending((file) => file.name) }));
 */
export function treeRows<T, K>(
  options: TreeRowsOptions<T, K>,
): OperatorFunction<CacheChangeSet<T, K>, ListChangeSet<TreeRow<T, K>>> {
  const { parentKeyOf, comparer, isOpen, filter, keepDescendants, openAncestors } = checkOptions(
    NAME,
    options ?? {},
    ['parentKeyOf', 'comparer', 'isOpen', 'filter', 'keepDescendants', 'openAncestors'],
  );
  const [selectors, comparers] = [
    liveFunction(NAME, 'parentKeyOf', parentKeyOf),
    comparer && liveComparer(NAME, comparer),
  ];
  const [openers, tests] = [
    isOpen && liveFunction(NAME, 'isOpen', isOpen),
    filter && liveFunction(NAME, 'filter', filter),
  ];
  const [keepings, openings] = Object.entries({ keepDescendants, openAncestors }).map(([name, flag]) =>
    checked(flag ?? false, (value) => checkOneOf(NAME, name, value, [true, false])),
  );
  return operator<T>(NAME, (vertex) => {
    const [selector, order] = [vertex.control(selectors), vertex.control(comparers)];
    const [opens, test] = [vertex.control(openers), vertex.control(tests)];
    const [keeping, opening] = [vertex.control(keepings), vertex.control(openings)];
    const outline = new TreeOutline<T>();
    let keyOf: (item: T) => unknown = () => undefined;
    vertex.trace?.remembers<T>((item, row) => outline.isInPlace(item, row, keyOf(item)));
    return (delta) => {
      checkKind(NAME, delta.rows, 'cache');
      const isNewSelector = selector.take();
      const isNewSearch = [test.take(), keeping.take()].includes(true);
      if (isNewSelector) keyOf = checkedKeys(NAME, selector.value!);
      outline.ranking.comparer = order.value;
      outline.opens = opens.value as TreeOutline<T>['opens'];
      outline.test = test.value;
      outline.keepsDescendants = keeping.value === true;
      outline.opensAncestors = opening.value === true;
      const touches = (isNewSelector || isNewSearch) && !delta.initial ? withAllReviewed(delta) : delta;
      outline.update(touches, keyOf, {
        order: order.take(),
        opens: [opens.take(), opening.take()].includes(true),
        search: isNewSearch,
      });
      outline.finish(vertex);
    };
  });
}
