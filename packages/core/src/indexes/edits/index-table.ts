// The edits folder keeps an index in step with its source. An edit is read (edit.ts), the views that it concerns let
// its rows go, it is written to the columns, and those views take its rows in again (scope.ts, router.ts).
// Outside `IndexTable.update`, the columns and every scope agree with the source's last delta.
import { scheduler } from '../../propagation/scheduler.js';
import { ADD, type Delta, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { FOR_VALUES, Failure, Field, type FieldDefinition, readValue } from '../columns/field.js';
import { type Clause, isAlike } from '../queries/clause.js';
import { isSameValue } from '../queries/values.js';
import type { CompiledClause } from '../search/compiled-clause.js';
import { ConditionCache } from '../search/condition-cache.js';
import { Matches } from '../search/matches.js';
import { Edit } from './edit.js';
import { IndexRows } from './index-rows.js';
import type { Scope } from './scope.js';
import { Scopes } from './scopes.js';

/** The fields are reviewed after edits of half the rows and this many more, so that a review costs O(1) an edit. */
export const LEAST_REVIEW_PERIOD = 256;

/** The state of an index: its rows, the fields that queries need, and the scopes through which an edit reaches the views. */
export class IndexTable<T> {
  readonly rows = new IndexRows<T>();
  readonly scopes: Scopes<T>;
  private fields: Field[] = [];
  readonly edit = new Edit<T>(this.rows);
  readonly cache = new ConditionCache(this.rows);
  /** Facets and a window mostly ask the same one after the other, so the last answer is kept until an edit. */
  private last: { scope: Scope<T>; clause: Clause; matches: Matches; isCached: boolean } | undefined =
    undefined;
  /** How many more rows may be touched before the next review. */
  private untilReview = LEAST_REVIEW_PERIOD;

  constructor(private readonly definitions: ReadonlyMap<string, FieldDefinition<T>>) {
    this.scopes = new Scopes(this.rows, this.fieldNamed);
  }

  /** A field is read for all rows when it is first asked for. */
  readonly fieldNamed = (name: string): Field => {
    let field = this.fields.find((each) => each.name === name);
    if (!field) {
      const definition = this.definitions.get(name)!;
      field = new Field(name, definition, this.rows);
      field.load(this.rows.items, definition.of);
      this.fields.push(field);
    }
    field.need(FOR_VALUES);
    return field;
  };

  /** @param fillsCache Whether to keep the rows of each of its conditions, for the view's next query and for other views. */
  matches(scope: Scope<T>, compiled: CompiledClause, fillsCache = false): Matches {
    const { clause } = compiled;
    const { last, cache } = this;
    if (last?.scope === scope && (last.isCached || !fillsCache) && isAlike(last.clause, clause))
      return last.matches;
    try {
      const usesCache = fillsCache || !cache.isEmpty;
      const matches = new Matches(
        compiled,
        this.rows,
        scope.members,
        usesCache ? cache : undefined,
        fillsCache,
      );
      this.last = { scope, clause, matches, isCached: fillsCache };
      return matches;
    } catch (error) {
      // Which row a plan tests first depends on other rows, so the error is that of the earliest row to throw.
      for (const row of scope.inStableOrder(scope.members?.toArray() ?? [])) compiled.condition.test(row);
      throw error;
    }
  }

  /** Forgets the fields whose functions have thrown and that no view reads, so that a later query reads them anew. */
  forgetFailedFields(): void {
    if (this.fields.every(({ failures }) => failures.size === 0)) return;
    const inUse = new Set(this.scopes.allRoutes.flatMap(({ uses }) => uses.map(({ field }) => field)));
    this.fields = this.fields.filter((field) => field.failures.size === 0 || inUse.has(field));
    this.last = undefined;
    this.cache.clear();
  }

  /** Whether an input row's item still gives the values that are remembered. */
  agrees(item: T, origin: RowId): boolean {
    const row = this.rows.numbers.get(origin) - 1;
    return this.fields.every((field) => {
      const value = readValue(this.functionOf(field), item);
      return value instanceof Failure ? field.failures.has(row) : isSameValue(field.cells.get(row), value);
    });
  }

  update(delta: Delta<T>): void {
    const { edit, scopes } = this;
    edit.begin(delta);
    // Nothing changes until all functions have answered, since one may open a view.
    for (const field of this.fields) edit.read(field, this.functionOf(field));
    scopes.beforeWrite(edit);
    this.write(edit);
    scopes.afterWrite(edit);
    if (edit.hasFailures) this.forgetFailedFields();
    edit.end();
    if ((this.untilReview -= delta.length) <= 0) this.review();
    if (delta.removes) scheduler.afterRound(() => this.renumberIfSparse());
  }

  private functionOf(field: Field): (item: T) => unknown {
    return this.definitions.get(field.name!)!.of;
  }

  private write(edit: Edit<T>): void {
    const { rows, fields } = this;
    const { delta, length } = edit;
    this.last = undefined;
    if (length > 1) this.reserveFor(delta);
    for (let i = 0; delta.removes && i < length; i++) {
      if (delta.reason(i) !== REMOVE) continue;
      for (const field of fields) field.erase(edit.rows[i]);
      rows.remove(delta.row(i), edit.rows[i]);
    }
    for (let i = 0; i < length; i++) {
      if (delta.reason(i) === ADD)
        edit.rows[i] = rows.add(delta.row(i), delta.rows.key(delta.row(i)), delta.item(i), fields);
      else if (delta.reason(i) === REPLACE)
        rows.items.exchange(edit.rows[i], delta.previous(i), delta.item(i));
    }
    const hasNewKinds = edit.writeValues();
    for (const field of fields) field.compact();
    for (let i = 0; i < length && !this.cache.isEmpty; i++) this.cache.noteEdit(edit.rows[i]);
    if (hasNewKinds) for (const { compiled } of this.scopes.allRoutes) compiled.warnOfKinds();
  }

  private reserveFor(delta: Delta<T>): void {
    let count = this.rows.size;
    for (let i = 0; i < delta.length; i++)
      count += delta.reason(i) === ADD ? 1 : delta.reason(i) === REMOVE ? -1 : 0;
    this.rows.reserve(count, this.fields);
    if (this.rows.size === 0) this.rows.numbers.reserve(delta.rows.members.width, count);
  }

  /** Has each field choose its accelerators again, and forgets the fields that nothing has needed since the last review. */
  private review(): void {
    const routes = this.scopes.allRoutes;
    for (const { uses, lead } of routes)
      for (const { field, needs } of uses) field.need(needs | FOR_VALUES, lead);
    this.fields = this.fields.filter((field) => field.review());
    this.cache.clear();
    this.rows.keys.review();
    this.untilReview = LEAST_REVIEW_PERIOD + (this.rows.size >> 1) + routes.length;
  }

  private renumberIfSparse(): void {
    if (!this.rows.isSparse) return;
    const scopes = this.scopes.all;
    if (scopes.some(({ router }) => [...router.all].some(({ listener }) => listener.isDue))) return;
    this.last = undefined;
    this.cache.clear();
    const numberOf = this.rows.renumber(this.fields);
    for (const scope of scopes) scope.renumber(numberOf);
  }
}
