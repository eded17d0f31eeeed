import type { RowId } from '../../structures/column.js';
import type { Value } from '../queries/values.js';

/** A structure that is derived from a field's values to make queries fast. No answer depends on which ones exist. */
export interface Accelerator {
  /** Forgets all rows, and makes room for this many. */
  reset(capacity: number): void;
  grow(capacity: number): void;
  /** Adds a row, or gives it another value. It never throws. */
  write(row: RowId, value: Value): void;
  erase(row: RowId): void;
}
