import type { Block } from './block.js';
import { type Api, type RowNode, hasModule } from './grid-api.js';

/**
 * Deselects the rows that are gone, which the grid would keep selected for ever. A row is gone if the total has shrunk, and
 * none of the blocks that it could have slid into has it. Call it before the grid has heard of the change.
 */
export function deselectRemoved<T>(
  api: Api<T>,
  blocks: ReadonlyMap<number, Block<T>>,
  blockSize: number,
): void {
  const getRowId = api.getGridOption('getRowId' as never) as
    ((given: { data: T; level: number }) => unknown) | undefined;
  const loaded = [...blocks.values()].filter(({ isLoading }) => !isLoading);
  const fewer = api.getDisplayedRowCount() - (loaded[0]?.total ?? Infinity);
  if (fewer <= 0 || !getRowId || !hasModule(api, 'RowSelection')) return;
  const selected: RowNode<T>[] = [];
  api.forEachNode((node) => node.isSelected() && selected.push(node));
  if (selected.length === 0) return;

  const context = api.getGridOption('context' as never);
  const idOf = (data: T): string => String(getRowId({ data, level: 0, ...{ api, context } }));
  const ids = new Set(loaded.flatMap(({ items }) => items.map(idOf)));
  const areAllHeld = (from: number, to: number): boolean => {
    for (let start = from - (from % blockSize); start <= to; start += blockSize)
      if (blocks.get(start)?.isLoading !== false) return false;
    return true;
  };
  for (const node of selected)
    if (!ids.has(node.id!) && areAllHeld(Math.max(0, node.rowIndex! - fewer), node.rowIndex!))
      node.setSelected(false);
}
