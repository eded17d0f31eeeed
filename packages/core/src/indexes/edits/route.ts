import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import type { AbbreviatedKeys } from '../columns/abbreviated-keys.js';
import { FOR_ORDER, type Field } from '../columns/field.js';
import type { CompiledClause } from '../search/compiled-clause.js';
import type { Condition, Equality } from '../search/condition.js';

/** In a mask of fields, the row's being there at all. A row that comes or goes has every bit changed. */
export const PRESENCE = 1 << 30;

/** What an edit does to a row, and the mask of the fields that it changes; undefined if it leaves the row alone. */
export type TouchLookup = (row: RowId) => { reason: Reason; changed: number } | undefined;

/**
 * What hears of edits from a router. An edit is told in two passes: each touched row that matched leaves while the
 * cells are still as they were, and then each that matches enters. `changed` is the mask of the row's fields that differ.
 */
export interface Listener {
  leave(row: RowId, reason: Reason, changed: number): void;
  enter(row: RowId, changed: number): void;
  fail(error: unknown): void;
}

/** What an index asks of a view. */
export interface ViewListener extends Listener {
  /** In place of both passes, where searching again is cheaper or safer. The cells are still as they were. */
  restart(touches: TouchLookup): void;
  /** Whether it has heard of something that it has yet to emit. */
  readonly isDue: boolean;
  renumber(numberOf: (row: RowId) => RowId): void;
}

export interface FieldNeed {
  readonly field: Field;
  /** `FOR_EQUALITY` and its siblings. */
  readonly needs: number;
}

/** Which edits a listener needs to hear of. All routes have one shape, so that skipping many is a tight loop. */
export class Route<L extends Listener = Listener> {
  /** The fields that decide which rows match, or that concern the listener for any row that does. */
  mask = PRESENCE;
  /**
   * Sort keys of a window's first `orderBy` field. If an edit changes no field in `mask` and the row sorts after
   * `edge`, the window is skipped. Without them, every edit that changes no field in `mask` is skipped.
   */
  lead: AbbreviatedKeys | undefined = undefined;
  edge = Infinity;
  /** Every field that the listener reads, and what it needs each for. */
  uses: readonly FieldNeed[] = [];
  /** The mask of the fields by whose order it has placed rows, in a sort or a range. */
  comparedMask = 0;

  /** The router's notes: what it is filed under, or else its position among the unfiled routes. */
  filedUnder: readonly Equality[] | undefined = undefined;
  position = -1;
  /** The last look-up that has reached it, and how many have been in vain since it was filed. */
  lastLookup = 0;
  misses = 0;

  /**
   * @param hearsAll Whether it hears of every row that matches, whatever has changed.
   * @param condition Which rows it hears of, among those that the router finds for it.
   */
  constructor(
    readonly listener: L,
    readonly compiled: CompiledClause,
    readonly hearsAll: boolean,
    readonly condition: Pick<Condition, 'test'> = compiled.condition,
  ) {
    this.alsoRead([]);
  }

  /**
   * Says which fields the listener reads besides those of its clause.
   * @param watched The mask of those whose change in any matching row concerns it.
   */
  alsoRead(others: readonly FieldNeed[], watched = 0): void {
    const { uses } = this.compiled;
    this.uses = others.length > 0 ? [...uses, ...others] : uses;
    this.mask = uses.reduce((mask, { field }) => mask | field.bit, PRESENCE | watched);
    this.comparedMask = this.uses.reduce(
      (mask, { field, needs }) => (needs & FOR_ORDER ? mask | field.bit : mask),
      0,
    );
  }
}
