import type { RowId } from '../../structures/column.js';
import type { Value } from '../queries/values.js';

/** Something that is derived from a field's values to make queries fast. No answer depends on which aids there are. */
export interface Aid {
  /** Forgets all rows, and makes room for this many. */
  reset(capacity: number): void;
  grow(capacity: number): void;
  /** Adds a row, or gives it another value. */
  write(row: RowId, value: Value): void;
  erase(row: RowId): void;
}
