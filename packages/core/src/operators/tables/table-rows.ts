/**
 * Which group is meant.
 * @example
 * const isOpen = ({ depth }: GroupId) => depth === 0;
 */
export interface GroupId {
  /** What its items have in common on its own level. */
  readonly key: unknown;
  /** The keys from the outermost group down to its own. */
  readonly path: readonly unknown[];
  /** 0 for an outermost group. */
  readonly depth: number;
}

/**
 * The header of a group. When any of it changes, a new one replaces it.
 * @example
 * const label = ({ key, count }: GroupRow<number>) => `${key} (${count})`;
 */
export interface GroupRow<Totals = undefined> extends GroupId {
  readonly type: 'group';
  /** The number of items in it, on all levels below. */
  readonly count: number;
  /** The latest value of its `totals`; undefined until there is one. */
  readonly totals: Totals;
  /** Whether what is under it shows. */
  readonly isOpen: boolean;
}

/**
 * An item among grouped rows.
 * @example
 * const indent = ({ depth }: ItemRow<Flight>) => `${depth}em`;
 */
export interface ItemRow<T> {
  readonly type: 'item';
  readonly item: T;
  /** The number of rows that it stands under. */
  readonly depth: number;
  /** Only if a level has `keysOf`, so that an item may have several rows: the path of this one's group. */
  readonly path?: readonly unknown[];
}

/**
 * A row of `groupedRows`.
 * @example
 * const text = (row: GroupedRow<Flight, number>) => (row.type === 'group' ? row.key : row.item.id);
 */
export type GroupedRow<T, Totals = undefined> = GroupRow<Totals> | ItemRow<T>;

/**
 * A row of `treeRows`.
 * @example
 * const arrow = (row: TreeRow<Folder, string>) => (!row.hasChildren ? '' : row.isOpen ? '▾' : '▸');
 */
export interface TreeRow<T, K> extends ItemRow<T> {
  /** The item's key. */
  readonly key: K;
  /** Whether it has children that the filter leaves. */
  readonly hasChildren: boolean;
  /** Whether it has children and they show. */
  readonly isOpen: boolean;
}
