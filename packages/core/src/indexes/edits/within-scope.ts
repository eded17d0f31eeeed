import { describe } from '../../changes/arguments.js';
import { warn } from '../../changes/warnings.js';
import type { RowId } from '../../structures/column.js';
import { listBits } from '../columns/bits.js';
import { SparseBits } from '../columns/sparse-bits.js';
import type { CompiledClause } from '../search/compiled-clause.js';
import { Matches } from '../search/matches.js';
import type { IndexRows } from './index-rows.js';
import { Scope } from './scope.js';

/**
 * The rows that pass the condition of a `within`, kept for as long as it has views. A row of which the condition cannot
 * be decided, because a field's function or `compare` throws, is outside: it may be anyone's, so it must end no view.
 */
export class WithinScope<T> extends Scope<T> {
  declare members: SparseBits;
  /** How many views hold it. */
  holders = 0;

  constructor(
    rows: IndexRows<T>,
    readonly compiled: CompiledClause,
  ) {
    super(rows);
    for (const { field } of compiled.uses) this.mask |= field.bit;
    this.search();
  }

  /** Finds its rows anew. */
  search(): void {
    const { rows, compiled } = this;
    let passing: ArrayLike<RowId> & Iterable<RowId>;
    try {
      passing = new Matches(compiled, rows).rows;
      if (this.warnOfFailures()) passing = [...passing].filter((row) => this.admits(row));
    } catch {
      // Row by row, then, to leave out just those rows for which it throws.
      passing = listBits(rows.present).filter((row) => this.admits(row));
    }
    this.members = new SparseBits(passing, rows.capacity);
  }

  /** Returns whether the function of one of its fields has thrown for some row. */
  warnOfFailures(): boolean {
    const [failure] =
      this.compiled.uses.find(({ field }) => field.failures.size > 0)?.field.failures.values() ?? [];
    if (failure) warnOfLeftOut(failure.error);
    return failure !== undefined;
  }

  /** Decides anew whether a touched row is in it, once the edit is written. */
  review(row: RowId, changed: number): boolean {
    const { members } = this;
    if (!members.has(row) && this.concerns(changed) && this.admits(row)) members.add(row);
    return members.has(row);
  }

  /** Whether a change of these fields may take a row in or out. */
  concerns(changed: number): boolean {
    return changed === -1 || (changed & this.mask) !== 0;
  }

  override renumber(numberOf: (row: RowId) => RowId): void {
    this.members = new SparseBits(this.members.toArray().map(numberOf), this.rows.capacity);
    super.renumber(numberOf);
  }

  private admits(row: RowId): boolean {
    const { uses, condition } = this.compiled;
    for (const { field } of uses) if (field.failures.has(row)) return false;
    try {
      return condition.test(row);
    } catch (error) {
      warnOfLeftOut(error);
      return false;
    }
  }
}

function warnOfLeftOut(error: unknown): void {
  const cause = error instanceof Error ? error.message : describe(error);
  warn(`index.within: a row is left out, as the condition could not be tested on it: ${cause}`);
}
