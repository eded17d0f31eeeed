import { ADD, REMOVE } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { SteadyMap } from '../../structures/steady-map.js';
import type { Field } from '../columns/field.js';
import { type Clause, hashOfClause, isAlike } from '../queries/clause.js';
import { CompiledClause } from '../search/compiled-clause.js';
import type { Edit } from './edit.js';
import type { IndexRows } from './index-rows.js';
import { type Listener, Route } from './route.js';
import { ENTER, Router } from './router.js';
import { Scope } from './scope.js';
import { WithinScope } from './within-scope.js';

/** Gathers, for one scope, the positions of the edit's touches whose rows are in it. */
class ScopeListener<T> implements Listener {
  leaving: number[] = [];
  entering: number[] = [];
  isListed = false;

  constructor(
    readonly scope: WithinScope<T>,
    private readonly all: Scopes<T>,
  ) {}

  /** Before the edit is written, whether a row is in the scope. After that, the scope decides it anew. */
  test(row: RowId): boolean {
    const { changed } = this.all;
    return changed === undefined ? this.scope.has(row) : this.scope.review(row, changed);
  }

  leave(): void {
    this.all.note(this, this.leaving);
  }

  enter(): void {
    this.all.note(this, this.entering);
  }

  fail(error: unknown): void {
    throw error;
  }
}

/** The scopes of an index: that of all rows, and one for each different `within` that has views. It passes edits on to them. */
export class Scopes<T> {
  readonly whole: Scope<T>;
  private readonly router = new Router<ScopeListener<T>>();
  /** By the hash of their clause. */
  private readonly routes = new SteadyMap<number, Route<ScopeListener<T>>[]>();
  /** The scopes that the edit under way concerns, and the position of the touch that is being routed. */
  private concerned: ScopeListener<T>[] = [];
  private position = 0;
  private isLargeEdit = false;
  /** In the second pass, the mask of that touch's fields that differ. */
  changed: number | undefined = undefined;

  constructor(
    private readonly rows: IndexRows<T>,
    private readonly fieldNamed: (name: string) => Field,
  ) {
    this.whole = new Scope(rows);
  }

  get all(): Scope<T>[] {
    return [this.whole, ...Array.from(this.router.all, ({ listener }) => listener.scope)];
  }

  /** The routes of all scopes and all views. */
  get allRoutes(): Route[] {
    return [...this.router.all, ...this.all.flatMap(({ router }) => [...router.all])];
  }

  /** The scope of a condition, which equal conditions share, and the function that lets go of it. */
  hold(clause: Clause): [Scope<T>, release: () => void] {
    const hash = hashOfClause(clause);
    const route =
      this.routes.get(hash)?.find(({ compiled }) => isAlike(compiled.clause, clause)) ??
      this.open(clause, hash);
    const { scope } = route.listener;
    scope.holders++;
    return [scope, () => --scope.holders === 0 && this.close(route, hash)];
  }

  note(listener: ScopeListener<T>, positions: number[]): void {
    positions.push(this.position);
    this.list(listener);
  }

  beforeWrite(edit: Edit<T>): void {
    this.whole.beforeWrite(edit);
    if (this.router.all.size === 0) return;
    this.isLargeEdit = isBulk(edit.length, this.rows.size);
    if (this.isLargeEdit) {
      for (const { listener } of this.router.all)
        this.list(listener).leaving = positionsIn(listener.scope, edit);
    } else {
      for (let i = 0; i < edit.length; i++) {
        this.position = i;
        if (edit.reason(i) !== ADD) this.router.tell(edit.rows[i], edit.reason(i), edit.changed[i]);
      }
    }
    for (const { scope, leaving } of this.concerned) {
      scope.beforeWrite(edit, leaving);
      for (const i of leaving) if (scope.concerns(edit.changed[i])) scope.members.delete(edit.rows[i]);
    }
  }

  afterWrite(edit: Edit<T>): void {
    this.whole.afterWrite(edit);
    if (this.router.all.size === 0) return;
    if (edit.hasFailures) for (const { listener } of this.router.all) listener.scope.warnOfFailures();
    if (this.isLargeEdit) {
      this.router.refile();
      for (const listener of this.concerned) {
        listener.scope.search();
        listener.entering = positionsIn(listener.scope, edit);
      }
    } else {
      for (let i = 0; i < edit.length; i++) {
        this.position = i;
        this.changed = edit.changed[i];
        if (edit.reason(i) !== REMOVE) this.router.tell(edit.rows[i], ENTER, edit.changed[i]);
      }
      this.changed = undefined;
    }
    for (const listener of this.concerned.splice(0)) {
      const { scope, entering } = listener;
      listener.isListed = false;
      listener.leaving = [];
      listener.entering = [];
      scope.afterWrite(edit, entering);
    }
  }

  private list(listener: ScopeListener<T>): ScopeListener<T> {
    if (!listener.isListed) this.concerned.push(listener);
    listener.isListed = true;
    return listener;
  }

  private open(clause: Clause, hash: number): Route<ScopeListener<T>> {
    const compiled = new CompiledClause('index.within', clause, this.fieldNamed);
    const listener = new ScopeListener(new WithinScope(this.rows, compiled), this);
    const route = new Route(listener, compiled, true, listener);
    this.routes.set(hash, [...(this.routes.get(hash) ?? []), route]);
    this.router.add(route);
    return route;
  }

  private close(route: Route<ScopeListener<T>>, hash: number): void {
    const others = this.routes.get(hash)!.filter((each) => each !== route);
    if (others.length > 0) this.routes.set(hash, others);
    else this.routes.delete(hash);
    this.router.remove(route);
  }
}

/** The positions of the touches of a scope's rows, ascending. It costs the size of the scope, and not that of the edit. */
function positionsIn<T>(scope: WithinScope<T>, edit: Edit<T>): number[] {
  const positions = scope.members.toArray().map((row) => edit.positionOf(row));
  return Array.from(Int32Array.from(positions.filter((position) => position >= 0)).sort());
}
