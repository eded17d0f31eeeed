import type { Reason } from '../../rows/passed/delta.js';
import type { RowId } from '../../structures/column.js';
import { hashOf } from '../../values/equality.js';
import { SteadyMap } from '../../structures/steady-map.js';
import type { Field } from '../columns/field.js';
import { type Scalar, isArray } from '../queries/values.js';
import type { Listener, Route } from './route.js';

/** In place of a reason, for the second pass. */
export const ENTER = -1;

/** A route with more values than this is not filed: the entries would take many times the memory of its query. */
export const MOST_FILED_VALUES = 256;
/** After this many look-ups in vain, and one for each value in its query, a route's equality is chosen again. */
const MOST_MISSES = 16;

/** The routes that are filed under the values of one field, by hash. Most values have a single route. */
interface File<L extends Listener> {
  readonly field: Field;
  readonly byHash: SteadyMap<unknown, Route<L> | Set<Route<L>>>;
}

/**
 * Finds the listeners that a row concerns. A route with an equality is filed under its values, and costs nothing for
 * rows that have other values. Of several equalities, it is filed under the one that the fewest rows satisfy.
 */
export class Router<L extends Listener> {
  readonly all = new Set<Route<L>>();
  private readonly unfiled: Route<L>[] = [];
  private readonly files: File<L>[] = [];
  private lookups = 0;
  /** Routes that keep being looked up in vain. They are filed again once the look-up under way is over. */
  private misfiled: Route<L>[] = [];

  add(route: Route<L>): void {
    this.all.add(route);
    route.misses = 0;
    route.filedUnder = route.compiled.condition.lookup?.(MOST_FILED_VALUES)?.equalities;
    if (!route.filedUnder) route.position = this.unfiled.push(route) - 1;
    for (const { field, values } of route.filedUnder ?? [])
      for (const value of values) this.file(route, field, hashOf(value));
  }

  remove(route: Route<L>): void {
    if (!this.all.delete(route)) return;
    if (!route.filedUnder) {
      const last = this.unfiled.pop()!;
      if (last !== route) this.unfiled[(last.position = route.position)] = last;
    }
    for (const { field, values } of route.filedUnder ?? [])
      for (const value of values) this.unfile(route, field, hashOf(value));
  }

  /** Chooses again which equality each of these routes is filed under, for the rows as they are now. */
  refile(routes: Iterable<Route<L>> = this.all): void {
    for (const route of [...routes]) {
      if (!route.filedUnder || !this.all.has(route)) continue;
      const best = route.compiled.condition.lookup!(MOST_FILED_VALUES)!.equalities;
      route.misses = 0;
      if (best.length === route.filedUnder.length && best.every((each, i) => each === route.filedUnder![i]))
        continue;
      this.remove(route);
      this.add(route);
    }
  }

  /** Tells the listeners whose condition a row passes, as the cells are now. */
  tell(row: RowId, reason: Reason, changed: number): void {
    const { unfiled, files } = this;
    for (let i = 0; i < unfiled.length; i++) tell(unfiled[i], row, reason, changed);
    this.lookups++;
    for (let i = 0; i < files.length; i++) {
      const value = files[i].field.cells.get(row);
      if (!isArray(value)) this.tellFiled(files[i], value, row, reason, changed);
      else for (const each of elementsOf(value)) this.tellFiled(files[i], each, row, reason, changed);
    }
    if (this.misfiled.length > 0) this.refile(this.misfiled.splice(0));
  }

  /** The routes that a row may concern, whatever their conditions say of it. */
  candidatesFor(row: RowId): Route<L>[] {
    const filed = this.files.flatMap(({ field, byHash }) => {
      const value = field.cells.get(row);
      return (isArray(value) ? elementsOf(value) : [value]).flatMap((each) => {
        const routes = byHash.get(hashOf(each)) ?? [];
        return routes instanceof Set ? [...routes] : routes;
      });
    });
    return [...this.unfiled, ...filed];
  }

  private tellFiled({ byHash }: File<L>, value: Scalar, row: RowId, reason: Reason, changed: number): void {
    const routes = byHash.get(hashOf(value));
    if (routes instanceof Set) for (const route of routes) this.tellOnce(route, row, reason, changed);
    else if (routes) this.tellOnce(routes, row, reason, changed);
  }

  private tellOnce(route: Route<L>, row: RowId, reason: Reason, changed: number): void {
    if (route.lastLookup === this.lookups) return;
    route.lastLookup = this.lookups;
    const isTold = tell(route, row, reason, changed);
    if (!isTold && ++route.misses === MOST_MISSES + route.compiled.valueCount) this.misfiled.push(route);
  }

  private file(route: Route<L>, field: Field, hash: unknown): void {
    let file = this.files.find((each) => each.field === field);
    if (!file) this.files.push((file = { field, byHash: new SteadyMap() }));
    const routes = file.byHash.get(hash);
    if (routes instanceof Set) routes.add(route);
    else file.byHash.set(hash, routes && routes !== route ? new Set([routes, route]) : route);
  }

  private unfile(route: Route<L>, field: Field, hash: unknown): void {
    const position = this.files.findIndex((each) => each.field === field);
    if (position < 0) return;
    const { byHash } = this.files[position];
    const routes = byHash.get(hash);
    if (routes === route || (routes instanceof Set && routes.delete(route) && routes.size === 0))
      byHash.delete(hash);
    if (byHash.size === 0) this.files.splice(position, 1);
  }
}

/** An empty array equals the blank. */
const elementsOf = (array: readonly Scalar[]): readonly Scalar[] => (array.length > 0 ? array : [null]);

/** Returns whether the listener was told. */
function tell(route: Route, row: RowId, reason: Reason, changed: number): boolean {
  const { lead, listener } = route;
  if ((changed & route.mask) === 0 && !route.hearsAll && (!lead || lead.keys[row] > route.edge)) return false;
  try {
    if (!route.condition.test(row)) return false;
    if (reason === ENTER) listener.enter(row, changed);
    else listener.leave(row, reason, changed);
  } catch (error) {
    listener.fail(error);
  }
  return true;
}
