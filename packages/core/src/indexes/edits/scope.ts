import { ADD, REMOVE } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import type { Failure, Field } from '../columns/field.js';
import type { SparseBits } from '../columns/sparse-bits.js';
import type { Edit } from './edit.js';
import type { IndexRows } from './index-rows.js';
import { PRESENCE, type Route, type TouchLookup, type ViewListener } from './route.js';
import { ENTER, Router } from './router.js';

const NO_TOUCHES: TouchLookup = () => undefined;

/**
 * The rows that some views may see, and those views. This class is the scope of all rows; `WithinScope` is that of a
 * `within`. A view hears of an edit only from its scope, and whether it hears row by row or starts anew is decided by
 * the scope's rows alone. So not even the shape of its changesets depends on any other row.
 */
export class Scope<T> {
  readonly router = new Router<ViewListener>();
  /** Undefined for all rows. */
  members: SparseBits | undefined = undefined;
  /** The fields that decide which rows are in it. */
  protected mask = 0;
  /** Whether the edit under way has had its views start anew. */
  private hasRestarted = false;

  constructor(protected readonly rows: IndexRows<T>) {}

  get size(): number {
    return (this.members ?? this.rows).size;
  }

  has(row: RowId): boolean {
    return this.members ? this.members.has(row) : this.rows.members.has(row);
  }

  /** Some of its rows in an order that depends on no row outside it, as their numbers do. It may sort them in place. */
  inStableOrder(rows: RowId[]): RowId[] {
    return this.members ? this.rows.inArrivalOrder(rows) : rows;
  }

  /** What the function of any of these fields has thrown, for the earliest of its rows. */
  failureIn(fields: readonly { field: Field }[]): Failure | undefined {
    for (const { field } of fields) {
      const { failures } = field;
      if (failures.size === 0) continue;
      const candidates =
        this.members && this.members.size < failures.size ? this.members.toArray() : [...failures.keys()];
      const failed = this.rows.inArrivalOrder(candidates.filter((row) => failures.has(row) && this.has(row)));
      if (failed.length > 0) return failures.get(failed[0]);
    }
    return undefined;
  }

  /**
   * The first pass, while the cells are as they were.
   * @param positions Those of the edit's touches whose rows are in the scope; by default all.
   */
  beforeWrite(edit: Edit<T>, positions?: readonly number[]): void {
    const count = positions?.length ?? edit.length;
    if (this.router.all.size === 0) return;
    if (isBulk(count, this.size)) return this.restartAll(edit.touches);
    if (edit.mutations.size > 0) this.restartForMutations(edit, positions);
    for (let n = 0; n < count; n++) {
      const i = positions ? positions[n] : n;
      if (edit.reason(i) !== ADD) this.router.tell(edit.rows[i], edit.reason(i), this.changedAt(edit, i));
    }
  }

  /** The second pass, once the edit is written. */
  afterWrite(edit: Edit<T>, positions?: readonly number[]): void {
    const count = positions?.length ?? edit.length;
    if (edit.hasFailures) this.failReaders();
    // The views have already heard of the rows that left.
    if (positions && !this.hasRestarted && isBulk(count, this.size)) this.restartAll(NO_TOUCHES);
    if (this.hasRestarted) {
      this.hasRestarted = false;
      return this.router.refile();
    }
    for (let n = 0; n < count && this.router.all.size > 0; n++) {
      const i = positions ? positions[n] : n;
      if (edit.reason(i) !== REMOVE) this.router.tell(edit.rows[i], ENTER, this.changedAt(edit, i));
    }
  }

  renumber(numberOf: (row: RowId) => RowId): void {
    for (const { listener } of this.router.all) listener.renumber(numberOf);
  }

  /** A row that may have crossed the scope's border counts, to its views, as one that comes or goes. */
  private changedAt(edit: Edit<T>, position: number): number {
    const changed = edit.changed[position];
    return changed & this.mask ? changed | PRESENCE : changed;
  }

  private restartAll(touches: TouchLookup): void {
    this.hasRestarted = true;
    for (const { listener } of this.router.all) listener.restart(touches);
  }

  /** The cells no longer tell where a mutated object stood, so the views that compare its field start anew. */
  private restartForMutations(edit: Edit<T>, positions: readonly number[] | undefined): void {
    const routes = new Set<Route<ViewListener>>();
    for (const row of positions?.map((i) => edit.rows[i]) ?? edit.mutations.keys()) {
      const mutated = edit.mutations.get(row);
      for (const route of mutated ? this.router.candidatesFor(row) : [])
        if (route.comparedMask & mutated!) routes.add(route);
    }
    for (const { listener } of routes) listener.restart(edit.touches);
  }

  /** Ends the views that read a field whose function has thrown for one of the scope's rows. */
  private failReaders(): void {
    for (const route of [...this.router.all]) {
      const failure = this.failureIn(route.uses);
      if (!failure) continue;
      route.listener.fail(failure.error);
      this.router.remove(route);
    }
  }
}
