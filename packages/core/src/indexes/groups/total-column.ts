import type { Field } from '../columns/field.js';
import type { Batch } from './batch.js';

/** What is kept of one field's values for each group, by slot, to give a total. */
export interface TotalColumn {
  readonly field: Field;
  /** Makes room for this many slots. */
  grow(capacity: number): void;
  /** @param sign 1 to put the rows in, -1 to take them out. Their cells are as they were when they were put in. */
  add(batch: Batch, sign: number): void;
  /** Forgets the rows of one group, or of all. */
  clearSlot(slot: number): void;
  clear(): void;
}

/** A longer copy. */
export function widenedDoubles(cells: Float64Array, length: number, filler = 0): Float64Array {
  const wider = new Float64Array(length).fill(filler, cells.length);
  wider.set(cells);
  return wider;
}
