// The views folder holds one class for each kind of query. A view keeps only what its answer needs. Between edits that
// state is right for its scope's rows, unless the view is stale: then its next run searches the columns anew.
import type { Operating } from '../../rows/boundary/operator.js';
import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import type { RowSet } from '../columns/bits.js';
import type { IndexTable } from '../edits/index-table.js';
import { Route, type TouchLookup, type ViewListener } from '../edits/route.js';
import type { Scope } from '../edits/scope.js';
import { type Clause, isAlike } from '../queries/clause.js';
import { CompiledClause } from '../search/compiled-clause.js';
import type { Matches } from '../search/matches.js';
import type { Order } from '../search/order.js';

export interface ViewContext<T> {
  readonly table: IndexTable<T>;
  readonly scope: Scope<T>;
  readonly vertex: Operating;
  /** Starts its messages. */
  readonly call: string;
}

/**
 * One subscription to a query. The index tells it of an edit, and it then has its own operator run, which emits.
 * So an edit that does not concern it runs no operator.
 */
export abstract class IndexView<T, Query> implements ViewListener {
  isDue = false;
  protected readonly table: IndexTable<T>;
  protected readonly scope: Scope<T>;
  protected readonly vertex: Operating;
  protected readonly call: string;
  /** Undefined until its first run. */
  protected route!: Route<ViewListener>;
  /** True while what it keeps says nothing of the matches, so that its next run has to search. */
  protected isStale = true;

  constructor({ table, scope, vertex, call }: ViewContext<T>) {
    this.table = table;
    this.scope = scope;
    this.vertex = vertex;
    this.call = call;
    vertex.onTeardown(() => this.route && scope.router.remove(this.route));
  }

  abstract leave(row: RowId, reason: Reason, changed: number): void;
  abstract enter(row: RowId, changed: number): void;

  restart(_touches: TouchLookup): void {
    this.isStale = true;
    this.wake();
  }

  renumber(_numberOf: (row: RowId) => RowId): void {}

  fail(error: unknown): void {
    this.vertex.fail(error);
  }

  /** Its operator's step. @param query A new one, if any. */
  run(query: Query | undefined): void {
    if (query) {
      this.setQuery(query);
      this.throwIfFieldFailed();
    }
    this.emit();
    this.isDue = this.isStale = false;
  }

  /** Why it does not show a row, if it can tell. For the inspector. */
  whyNot(row: RowId): string | undefined {
    return this.isMatch(row) ? undefined : 'it does not match the query';
  }

  protected abstract setQuery(query: Query): void;
  protected abstract emit(): void;

  protected get matches(): Matches {
    return this.table.matches(this.scope, this.route.compiled);
  }

  /** Within a scope, the user's `compare` gets the matches in an order that depends on no other row. */
  protected inSortingOrder(matches: RowSet, order: Order): RowSet {
    if (!this.scope.members || !order.mayCallUserCode) return matches;
    return { bits: undefined, count: matches.count, rows: this.scope.inStableOrder([...matches.rows]) };
  }

  protected isMatch(row: RowId): boolean {
    return this.scope.has(row) && this.route.condition.test(row);
  }

  /** Has it follow a clause, unless it does already. */
  protected setClause(clause: Clause, hearsAll = false): void {
    const { router } = this.scope;
    if (this.route && isAlike(this.route.compiled.clause, clause)) return;
    const compiled = new CompiledClause(this.call, clause, this.table.fieldNamed);
    if (this.route) router.remove(this.route);
    this.route = new Route(this, compiled, hearsAll);
    this.isStale = true;
    if (!this.vertex.hasEnded) router.add(this.route);
  }

  protected wake(): void {
    if (this.isDue) return;
    this.isDue = true;
    this.vertex.rerun();
  }

  private throwIfFieldFailed(): void {
    const failure = this.scope.failureIn(this.route.uses);
    if (!failure) return;
    this.scope.router.remove(this.route);
    this.table.forgetFailedFields();
    throw failure.error;
  }
}
