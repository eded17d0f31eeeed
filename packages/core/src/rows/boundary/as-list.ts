import type { ChangeSet, ListChangeSet } from '../../changes/change-set.js';
import type { Delta } from '../passed/delta.js';
import { Ordering } from '../kept/ordering.js';
import { ReplayTable } from './replay-table.js';

/** Makes a function that turns one stream's deltas into a list's changesets: a cache's items in order of arrival. */
export function rowsAsList<T>(): (delta: Delta<T>) => ListChangeSet<T> {
  let arrivals: Ordering<T> | undefined;
  return (delta) => {
    if (delta.rows.kind === 'list') return delta.unpack() as ListChangeSet<T>;
    (arrivals ??= new Ordering()).update(delta, 'changes');
    const changes = (arrivals.seal().changeSet as ListChangeSet<T> | undefined)?.changes ?? [];
    arrivals.release();
    return { kind: 'list', initial: delta.initial, changes };
  };
}

/** The same for changesets. */
export function asList<T>(name: string): (changeSet: ChangeSet<T>) => ListChangeSet<T> {
  const toList = rowsAsList<T>();
  let table: ReplayTable<T> | undefined;
  return (changeSet) => {
    if (changeSet?.kind !== 'cache') return changeSet;
    (table ??= new ReplayTable(name)).apply(changeSet);
    const { changes } = toList(table.seal());
    table.release();
    return { kind: 'list', initial: changeSet.initial, changes };
  };
}
