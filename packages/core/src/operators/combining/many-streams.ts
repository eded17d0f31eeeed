import { type Observable, defer, map } from 'rxjs';
import { toItems } from '../../changes/arguments.js';
import { type ChangeSet, type Kind, type ListChange, initialList } from '../../changes/change-set.js';
import { Mirror } from '../../changes/mirror.js';
import { operate } from '../../propagation/derive.js';
import { scheduler } from '../../propagation/scheduler.js';
import { asList } from '../base/as-list.js';
import { type Connectable, isConnectable, streamOf } from '../base/connectable.js';
import { follow } from '../base/follow.js';
import { RowTable, type Touch } from '../base/row-table.js';
import { Concatenation, type Part } from './concatenation.js';
import { Members } from './members.js';
import { SetLogic, type SetOperation } from './set-logic.js';

/**
 * One stream from a changing collection of inner collections.
 * @param mode A set operation; `merge`, which lays lists end to end and takes caches as `or`; or `flatten`,
 * which is `merge` for lists that also takes plain iterables.
 * @param guess The kind to report until an inner stream shows its own; by default, that of `outer`.
 * @param innerOf An item's inner collection. In `flatten` it is asked again when the item is refreshed.
 */
export function manyStreams<S extends ChangeSet>(
  name: string,
  outer: Observable<ChangeSet>,
  mode: SetOperation | 'merge' | 'flatten',
  guess?: Kind,
  innerOf: (item: never) => unknown = (item) => item,
): Observable<S> {
  const concatenates = mode === 'merge' || mode === 'flatten';
  return operate<ChangeSet>(name, (vertex) => {
    const input = vertex.changes(outer);
    const [outerAsList, resultAsList] = [asList(name), asList(name)];
    const concatenation = new Concatenation();
    const parts = new RowTable<unknown, Mirror>(name, concatenates ? concatenation : undefined);
    const sets = new SetLogic(concatenates ? 'or' : mode, parts);
    let members: Members<Part>;

    const accept = (part: Part, changeSet: ChangeSet): void => {
      const { kind, changes } = follow(part.state!, changeSet);
      if (!concatenates || kind === 'cache') return sets.changed(part, changes);
      concatenation.changed(parts.tree.weightBefore(part), changes as ListChange<unknown>[]);
      parts.tree.reweigh(part);
    };

    const rewire = ({ row: part, reason, moved }: Touch<unknown, Mirror>): void => {
      const { item } = part;
      const content = (part.state ??= new Mirror(name));
      if ((moved || reason === 'remove') && (!concatenates || content.kind === 'cache')) {
        sets.revisit(part, reason === 'remove');
      }
      if (reason === 'remove') return members.close(part);
      if (reason === 'move' || (reason === 'refresh' && mode !== 'flatten')) return;
      const inner = innerOf(item as never);
      if (mode === 'flatten' && !isConnectable(inner)) {
        members.close(part);
        const children = toItems(name, inner as Iterable<unknown>);
        // A parent that was changed in place may have changed its children in place too.
        if (scheduler.refreshes.has(item)) for (const child of children) scheduler.refreshes.add(child);
        accept(part, initialList(children));
      } else if (inner !== part.shown) {
        const stream = streamOf(inner as Connectable<ChangeSet>);
        members.open(part, mode === 'flatten' ? listed(name, stream) : stream);
      }
      part.shown = inner;
    };

    const emit = (): void => {
      const said = members.take().sort(([a], [b]) => parts.tree.compare(a, b));
      for (const [part, changeSet] of said) accept(part, changeSet);
      if (concatenates && members.kind === 'list')
        return vertex.emitChanges('list', concatenation.writer.take());
      const result: ChangeSet = { kind: 'cache', initial: false, changes: sets.take() };
      vertex.emitChanges(members.kind, (members.kind === 'list' ? resultAsList(result) : result).changes);
    };

    return () => {
      const changeSet = input.take();
      if (changeSet) {
        members ??= new Members(vertex, guess ?? changeSet.kind);
        parts.apply(outerAsList(changeSet));
        parts.take().forEach(rewire);
      }
      return emit;
    };
  }) as Observable<S>;
}

function listed(name: string, stream: Observable<ChangeSet>): Observable<ChangeSet> {
  return defer(() => stream.pipe(map(asList(name))));
}
