import type { Operating } from '../../rows/boundary/operator.js';
import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import type { Field } from '../columns/field.js';
import type { IndexTable } from '../edits/index-table.js';
import { Interest, type Listener, type Touches } from '../edits/listener.js';
import { type Clause, isAlike } from '../queries/clause.js';
import type { Matches } from '../search/matches.js';
import { Search } from '../search/search.js';

/**
 * One subscription to a query. The index tells it of an edit, and it then has its own operator run, which emits.
 * So an edit that does not concern it runs no operator.
 */
export abstract class IndexView<T, Query> implements Listener {
  isDue = false;
  /** Undefined until its first run. */
  protected interest!: Interest;
  /** True while what it keeps says nothing of the matches, so that its next run has to search. */
  protected isStale = true;

  constructor(
    protected readonly table: IndexTable<T>,
    protected readonly vertex: Operating,
    private readonly call: string,
  ) {
    vertex.onTeardown(() => this.interest && table.router.remove(this.interest));
  }

  abstract leave(row: RowId, reason: Reason, changed: number): void;
  abstract enter(row: RowId, changed: number): void;

  restart(_touches: Touches): void {
    this.isStale = true;
    this.wake();
  }

  renumber(_numberOf: (row: RowId) => RowId): void {}

  fail(error: unknown): void {
    this.vertex.fail(error);
  }

  /** Its operator's step. @param query A new one, if any. */
  run(query: Query | undefined): void {
    if (query) this.steer(query);
    this.emit();
    this.isDue = this.isStale = false;
  }

  /** Why it does not show a row, if it can tell. For the inspector. */
  whyNot(row: RowId): string | undefined {
    return this.interest.search.condition.test(row) ? undefined : 'it does not match the query';
  }

  protected abstract steer(query: Query): void;
  protected abstract emit(): void;

  protected get matches(): Matches {
    return this.table.matches(this.interest.search);
  }

  /** Says whether the clause is another than before. */
  protected ask(clause: Clause, hearsAll = false): boolean {
    const { table, interest } = this;
    if (interest && isAlike(interest.search.clause, clause)) return false;
    const search = new Search(this.call, clause, table.fieldNamed);
    if (interest) table.router.remove(interest);
    this.interest = new Interest(this, search, hearsAll);
    this.interest.fields = [...search.fields.keys()];
    for (const { bit } of this.interest.fields) this.interest.mask |= bit;
    if (!this.vertex.hasEnded) table.router.add(this.interest);
    return (this.isStale = true);
  }

  /** Says which fields it reads besides those of its clause. */
  protected alsoRead(fields: readonly Field[]): void {
    this.interest.fields = [...this.interest.search.fields.keys(), ...fields];
  }

  protected wake(): void {
    if (this.isDue) return;
    this.isDue = true;
    this.vertex.rerun();
  }
}
