import type { ChangeSet, ListChangeSet } from '../../changes/change-set.js';
import { placementsToChanges } from '../../changes/placements.js';
import { Ranking } from './ranking.js';

/** Makes a function that turns one stream's changesets into a list's: a cache's items in order of arrival. */
export function asList<T>(name: string): (changeSet: ChangeSet<T>) => ListChangeSet<T> {
  let arrivals: Ranking<T> | undefined;
  return (changeSet) => {
    if (changeSet?.kind !== 'cache') return changeSet;
    arrivals ??= new Ranking<T>(name);
    arrivals.rows.apply(changeSet);
    return { kind: 'list', initial: changeSet.initial, changes: placementsToChanges(arrivals.update()) };
  };
}
