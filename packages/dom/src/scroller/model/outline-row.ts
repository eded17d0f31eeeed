/** What the scroller reads of a row of `groupedRows` or `treeRows`. */
export interface OutlineRow {
  readonly depth?: number;
  readonly isOpen?: boolean;
  readonly hasChildren?: boolean;
  readonly key?: unknown;
  readonly path?: unknown;
}

export const depthOf = (row: unknown): number => (row as OutlineRow | undefined)?.depth ?? 0;

/** Undefined for a row that has nothing under it. */
export function isExpanded(row: unknown): boolean | undefined {
  const { hasChildren = true, isOpen } = (row ?? {}) as OutlineRow;
  return hasChildren ? isOpen : undefined;
}
