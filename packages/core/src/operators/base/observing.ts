import type { Observable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { Mirror } from '../../changes/mirror.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import { operator } from './operator.js';

/** An operator that is called for each changeset, once that has been checked and applied to `content`. */
export function observing<T, Out = ChangeSet>(
  name: string,
  setup: (vertex: OperatorVertex<Out>, content: Mirror<T>) => (changeSet: ChangeSet<T>) => void,
): <In extends ChangeSet, R>(source: Observable<In>) => Observable<R> {
  return operator<T, Out>(name, (vertex) => {
    const content = new Mirror<T>(name);
    const observe = setup(vertex, content);
    return (changeSet) => {
      if (!changeSet) return;
      content.apply(changeSet);
      observe(changeSet);
    };
  });
}
