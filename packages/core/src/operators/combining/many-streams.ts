import { type Observable, defer, map, of } from 'rxjs';
import { toItems } from '../../changes/arguments.js';
import { type ChangeSet, type Kind, type ListChange, initialList } from '../../changes/change-set.js';
import { Mirror } from '../../changes/mirror.js';
import { operate } from '../../propagation/derive.js';
import { scheduler } from '../../propagation/scheduler.js';
import { asList } from '../../rows/boundary/as-list.js';
import { ADD, type Delta, MOVE, MOVED, REFRESH, REMOVE } from '../../rows/passed/delta.js';
import { Column } from '../../structures/column.js';
import { type Connectable, isConnectable, streamOf } from './connectable.js';
import { follow } from '../switching/follow.js';
import { Concatenation, type Part } from './concatenation.js';
import { InnerStreams } from './inner-streams.js';
import { SetLogic, type SetOperation } from './set-logic.js';
import { PartTable } from './part-table.js';

interface ManyOptions {
  /** The kind to report until an inner stream shows its own; by default, that of the outer one. */
  guess?: Kind;
  /** An item's inner collection. In `flatten` it is asked again when the item is refreshed. */
  innerOf?: (item: never) => unknown;
  /** Says which item wins a key that several caches hold. */
  comparer?: (a: never, b: never) => number;
}

/**
 * One stream from inner collections. Their keys and positions meet here, so the result is numbered anew.
 * @param outer A live collection of them, or a fixed one of streams.
 * @param mode A set operation; `merge`, which lays lists end to end and takes caches as `or`; or `flatten`,
 * which is `merge` for lists that also takes plain iterables.
 */
export function manyStreams<S extends ChangeSet>(
  name: string,
  outer: Observable<ChangeSet> | readonly Observable<ChangeSet>[],
  mode: SetOperation | 'merge' | 'flatten',
  { guess, innerOf = (item) => item, comparer }: ManyOptions = {},
): Observable<S> {
  const concatenates = mode === 'merge' || mode === 'flatten';
  return operate<ChangeSet>(name, (vertex) => {
    const [outerAsList, resultAsList] = [asList(name), asList(name)];
    const [contents, inners] = [new Column<Mirror>(), new Column<unknown>()];
    const concatenation = new Concatenation(contents);
    const parts = new PartTable(name, concatenates ? concatenation : undefined);
    const sets = new SetLogic(concatenates ? 'or' : mode, parts.tree, comparer);
    const streams = new InnerStreams<Part>(vertex);

    if (isFixed(outer)) {
      // Streams that are declared open without recursion, so merges may nest to any depth. The parts will have
      // these numbers, and their list comes last, so that the operator starts whether the streams do or not.
      vertex.holdsRounds = true;
      outer.forEach((stream, part) => (inners.set(part, stream), streams.open(part, stream)));
    }
    const input = vertex.changes(isFixed(outer) ? of(initialList(outer)) : outer);

    const accept = (part: Part, changeSet: ChangeSet): void => {
      const { kind, changes } = follow(contents.get(part)!, changeSet);
      if (comparer && kind === 'list' && changes.length > 0)
        throw new TypeError(
          `${name}: a comparer picks among the items under one key, and lists have no keys; use addKey, or sort the result`,
        );
      if (!concatenates || kind === 'cache') return sets.changed(part, changes);
      concatenation.changed(parts.tree.weightBefore(part), changes as ListChange<unknown>[]);
      parts.tree.reweigh(part);
    };

    const rewire = (delta: Delta<unknown>, i: number): void => {
      const [part, reason, item] = [delta.row(i), delta.reason(i), delta.item(i)];
      if (reason === ADD) contents.set(part, new Mirror(name));
      const content = contents.get(part)!;
      if ((delta.mark(i) & MOVED || reason === REMOVE) && (!concatenates || content.kind === 'cache')) {
        sets.revisit(part, content, reason === REMOVE);
      }
      if (reason === REMOVE) {
        contents.set(part, undefined);
        inners.set(part, undefined);
        return streams.close(part);
      }
      if (reason === MOVE || (reason === REFRESH && mode !== 'flatten')) return;
      const inner = innerOf(item as never);
      if (mode === 'flatten' && !isConnectable(inner)) {
        streams.close(part);
        const children = toItems(name, inner as Iterable<unknown>);
        // A parent that was changed in place may have changed its children in place too.
        if (scheduler.refreshes.has(item)) for (const child of children) scheduler.refreshes.add(child);
        accept(part, initialList(children));
      } else if (inner === undefined || inner !== inners.get(part)) {
        const stream = streamOf(inner as Connectable<ChangeSet>);
        streams.open(part, mode === 'flatten' ? listed(name, stream) : stream);
      }
      inners.set(part, inner);
    };

    const emit = (): void => {
      const said = streams.take().sort(([a], [b]) => parts.tree.compare(a, b));
      for (const [part, changeSet] of said) accept(part, changeSet);
      if (concatenates && streams.kind === 'list')
        return vertex.emitChanges('list', concatenation.writer.take());
      const result: ChangeSet = { kind: 'cache', initial: false, changes: sets.take() };
      vertex.emitChanges(streams.kind, (streams.kind === 'list' ? resultAsList(result) : result).changes);
    };

    return () => {
      const changeSet = input.take();
      if (!changeSet) return emit;
      if (changeSet.initial) streams.kind = guess ?? changeSet.kind;
      parts.apply(outerAsList(changeSet));
      const delta = parts.seal();
      for (let i = 0; i < delta.length; i++) rewire(delta, i);
      parts.release();
      return emit;
    };
  }) as Observable<S>;
}

function isFixed(outer: unknown): outer is readonly Observable<ChangeSet>[] {
  return Array.isArray(outer);
}

function listed(name: string, stream: Observable<ChangeSet>): Observable<ChangeSet> {
  return defer(() => stream.pipe(map(asList(name))));
}
