// What the datasource asks of the grid. A call whose module is not registered logs an error, so the module is checked first.
import { warn } from 'deltaset';
import type { AgGridModels } from './query.js';

export interface RowNode<T> {
  readonly rowIndex: number | null;
  readonly id: string | undefined;
  updateData(item: T): void;
  isSelected(): boolean | undefined;
  setSelected(isSelected: boolean): void;
}

export interface Api<T> extends NonNullable<AgGridModels['api']> {
  isDestroyed(): boolean;
  getCacheBlockState(): Record<string, { startRow: number }>;
  refreshInfiniteCache(): void;
  purgeInfiniteCache(): void;
  isLastRowIndexKnown(): boolean | undefined;
  setRowCount(count: number, isKnown: boolean): void;
  getRenderedNodes(): unknown[];
  getDisplayedRowCount(): number;
  forEachNode(visit: (node: RowNode<T>) => void): void;
  getEditingCells(): unknown[];
  isModuleRegistered(name: never): boolean;
  getGridOption(name: never): unknown;
  getColumns(): { getColId(): string; getColDef(): { editable?: unknown; valueSetter?: unknown } }[] | null;
}

const EDITORS = [
  'TextEditor',
  'LargeTextEditor',
  'SelectEditor',
  'NumberEditor',
  'DateEditor',
  'CheckboxEditor',
  'CustomEditor',
];

export const hasModule = <T>(api: Api<T>, name: string): boolean =>
  api.isModuleRegistered(`${name}Module` as never);

/** Without the API, it can only tell whether any grid of the page has an open editor. */
export function isEditing<T>(api: Api<T> | undefined): boolean {
  if (!api)
    return Boolean(globalThis.document?.querySelector('.ag-cell-inline-editing, .ag-cell-popup-editing'));
  return EDITORS.some((name) => hasModule(api, name)) && api.getEditingCells().length > 0;
}

export function warnIfItMutates<T>(api: Api<T>): void {
  if (api.getGridOption('readOnlyEdit' as never)) return;
  const column = api.getColumns()?.find((each) => each.getColDef().editable && !each.getColDef().valueSetter);
  if (column)
    warn(
      `agGridDatasource: the column ${column.getColId()} is editable, so the grid would change your items in place; set readOnlyEdit, and save in onCellEditRequest`,
    );
}
