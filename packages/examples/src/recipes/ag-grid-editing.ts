import type { GridOptions } from 'ag-grid-community';

/** Grid options under which an edit is a write. `writes` is a store's table, or what `createWrites` gives. */
export function editingThrough<T, K>(
  writes: { patch(key: K, fields: Partial<T>): Promise<void> },
  keyOf: (row: T) => K,
): GridOptions<T> {
  return {
    readOnlyEdit: true,
    onCellEditRequest({ data, colDef, newValue }) {
      void writes.patch(keyOf(data), { [colDef.field!]: newValue } as Partial<T>);
    },
  };
}
