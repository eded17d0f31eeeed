import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import type { Field } from '../columns/field.js';
import type { Hints } from '../columns/hints.js';
import type { Search } from '../search/search.js';

/** In a mask of fields, the row's being there at all. A row that comes or goes has every bit changed. */
export const PRESENCE = 1 << 30;

/**
 * What an index asks of a view. An edit is told in two passes: each touched row that matched leaves while the cells
 * are as they were, and then each that matches enters. `changed` is the mask of the row's fields that differ.
 */
export interface Listener {
  leave(row: RowId, reason: Reason, changed: number): void;
  enter(row: RowId, changed: number): void;
  /** In place of both passes, for an edit so large that searching again is cheaper. The cells are as they were. */
  restart(touches: Touches): void;
  /** Whether it has heard of something that it has yet to pass on. */
  readonly isDue: boolean;
  renumber(numberOf: (row: RowId) => RowId): void;
  fail(error: unknown): void;
}

/** What an edit does to each row; undefined if nothing. */
export type Touches = (row: RowId) => { reason: Reason; changed: number } | undefined;

/** Which edits a view needs to hear of. All views have one of the same shape, so that dismissing many is a tight loop. */
export class Interest {
  /** The fields that decide which rows match, or else concern the view for any row that does. */
  mask = PRESENCE;
  /** Of a row that changes in none of those, it need not hear if the row's hint is past the edge. Without hints, never. */
  lead: Hints | undefined = undefined;
  edge = Infinity;
  /** Every field that it reads. */
  fields: readonly Field[] = [];
  /** The router's notes: its position among those that are not filed, and the last row that it was looked up for. */
  position = -1;
  visit = 0;

  constructor(
    readonly listener: Listener,
    readonly search: Search,
    /** Whether it hears of every row that matches, whatever has changed. */
    readonly hearsAll: boolean,
  ) {}
}
