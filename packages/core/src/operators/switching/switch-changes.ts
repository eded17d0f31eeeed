// The switching operators change which stream feeds a view, or share one stream among views. Across a switch,
// subscribers get one difference between the old rows and the new.
import type { OperatorFunction } from 'rxjs';
import { checkFunction } from '../../changes/arguments.js';
import type { ChangeSet } from '../../changes/change-set.js';
import type { OneForOne } from '../../changes/window-fields.js';
import { operate } from '../../propagation/derive.js';
import { RowInput } from '../../rows/boundary/row-input.js';
import { type Connectable, streamOf } from '../combining/connectable.js';
import { SwitchedTable } from './switched-table.js';

/**
 * Follows the latest inner stream or collection. A switch is one changeset: the difference between the old content and
 * the new. It starts when the first inner stream does, since only that tells a list from a cache.
 *
 * Cost: O(log n) a change; O(n log n) a switch.
 * @example
 * showAll$.pipe(switchChanges((all) => flights.connect().pipe(all ? sort(byDelay) : top(10, byDelay))));
 */
export function switchChanges<V, S extends ChangeSet>(
  project: (value: V) => Connectable<S>,
): OperatorFunction<V, OneForOne<S>>;
/** The same for a stream of streams or collections. */
export function switchChanges<S extends ChangeSet>(): OperatorFunction<Connectable<S>, OneForOne<S>>;
export function switchChanges<V>(
  project = (value: V): Connectable<ChangeSet> => value as Connectable<ChangeSet>,
): OperatorFunction<V, ChangeSet> {
  checkFunction('switchChanges(project)', 'project', project);
  return (source) =>
    operate<ChangeSet>('switchChanges', (vertex) => {
      const content = new SwitchedTable('switchChanges');
      let latest: [V] | undefined;
      let inner: RowInput<unknown> | undefined;
      vertex.listen(source, (value) => (latest = [value]), { keepsOpen: true });
      const emit = (): void => {
        const delta = inner?.read();
        if (!delta || delta.isBlank) return;
        content.update(delta);
        content.emitTo(vertex);
      };
      return () => {
        if (latest) {
          const [value] = latest;
          const previous = inner;
          latest = undefined;
          // Subscribing first keeps alive whatever both streams share.
          inner = vertex.attach(new RowInput(vertex, streamOf(project(value)), 'both'));
          previous?.unsubscribe();
        }
        return emit;
      };
    });
}
