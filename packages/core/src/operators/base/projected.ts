import type { Observable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { operator } from './operator.js';
import { Projection, type Show } from './projection.js';

/** An operator that is nothing but a rule for what each changed row shows. */
export function projected<T>(
  name: string,
  show: Show<T, undefined>,
): <In extends ChangeSet, R>(source: Observable<In>) => Observable<R> {
  return operator<T>(name, (vertex) => {
    const output = new Projection<T>(vertex);
    return (changeSet) => output.update(changeSet, show);
  });
}
