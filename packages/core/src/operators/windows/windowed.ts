// The windows folder holds the operators that show a run of rows by position. They check their requests, and leave the
// work to the one mechanism in rows/window. A window always equals that slice of the sorted input.
import type { OperatorFunction } from 'rxjs';
import type { ChangeSet, ItemOf, ListChange } from '../../changes/change-set.js';
import { isNewWindow } from '../../changes/window-fields.js';
import { type Operating, operator } from '../../rows/boundary/operator.js';
import { InputRows } from '../../rows/window/input-rows.js';
import { Window } from '../../rows/window/window.js';
import type { Live } from '../live.js';
import { type Comparer, liveComparer } from '../sorting/comparers.js';

type Position = { offset: number; size: number };
/** @param before Undefined the first time. */
type Emit = (
  vertex: Operating,
  changes: readonly ListChange<unknown>[],
  before: Position | undefined,
  position: Position,
) => void;

/**
 * A run of the ordered items.
 * @param locate Where the run lies, given the latest request, if any, and the number of items. It depends on nothing else.
 * @param hasWindowField Whether changesets carry that as `window`.
 */
export function windowed<S extends ChangeSet, Request, Out>(
  name: string,
  request: Live<Request>,
  comparer: Live<Comparer<ItemOf<S>>> | undefined,
  locate: (request: Request | undefined, total: number) => Position,
  emit: Emit = (vertex, changes) => vertex.emitChanges('list', changes),
): OperatorFunction<S, Out> {
  const comparers = comparer === undefined ? comparer : liveComparer(name, comparer);
  return operator<ItemOf<S>>(name, (vertex) => {
    const requested = vertex.control(request);
    const order = vertex.control(comparers);
    const rows = new InputRows<ItemOf<S>>();
    const window = new Window<ItemOf<S>>(rows);
    let position: Position;
    let total = -1;
    vertex.trace?.ranksInWindow(rows, window.kept);
    return (delta) => {
      const { kind, size } = (rows.ranking.rows = delta.rows);
      if (kind === 'cache' && !comparers) {
        throw new TypeError(`${name}: a cache has no order, so it needs a comparer; pass one, or sort first`);
      }
      if (order.take()) {
        rows.ranking.comparer = order.value;
        window.isStale = true;
      }
      const before = position;
      if (requested.take() || size !== total) position = locate(requested.value, (total = size));
      const changes = window.update(delta, position.offset, position.size);
      emit(vertex, changes, before, position);
    };
  });
}

/** Gives each changeset its `window`, and emits when only that has changed. */
export const emitWithWindow: Emit = (vertex, changes, before, position) => {
  if (changes.length === 0 && !isNewWindow(before, position)) return;
  vertex.emit({
    kind: 'list',
    initial: !before,
    changes: changes.length > 0 ? changes : [],
    window: { ...position },
  });
};
