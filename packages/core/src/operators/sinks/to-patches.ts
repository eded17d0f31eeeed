import type { Patch } from 'immer';
import type { OperatorFunction } from 'rxjs';
import type { Change, ChangeSet } from '../../changes/change-set.js';
import { observing } from '../../rows/boundary/observing.js';

/**
 * Each changeset as Immer patches, which `applyPatches` turns into the same array or Map. The first patch
 * replaces the whole state. Immer needs `enablePatches()` for that, and `enableMapSet()` for a Map.
 *
 * Cost: O(log n) a change; O(n) for the initial changeset.
 * @example
 * list.connect().pipe(toPatches()).subscribe((patches) => (state = applyPatches(state, patches)));
 */
export function toPatches<S extends ChangeSet>(): OperatorFunction<S, Patch[]> {
  return observing('toPatches', (vertex) => {
    let kind: string | undefined;
    return (delta) => {
      const { rows } = delta;
      const { changes } = delta.unpack();
      if (kind !== rows.kind) {
        kind = rows.kind;
        const value =
          kind === 'list'
            ? rows.itemsOf()
            : new Map(Array.from(rows.inOrder(), (row) => [rows.key(row), rows.item(row)]));
        vertex.emit([{ op: 'replace', path: [], value }]);
      } else if (changes.length > 0) {
        vertex.emit((changes as readonly Change[]).flatMap(patchesFor));
      }
    };
  });
}

function patchesFor(change: Change): Patch[] {
  // Immer's type names only strings and numbers, but it takes any key of a Map.
  const path = ['key' in change ? (change.key as string) : change.index];
  switch (change.reason) {
    case 'add':
      return [{ op: 'add', path, value: change.item }];
    case 'remove':
      return [{ op: 'remove', path }];
    case 'replace':
    case 'refresh':
      return [{ op: 'replace', path, value: change.item }];
    case 'move':
      return [
        { op: 'remove', path: [change.previousIndex] },
        { op: 'add', path, value: change.item },
      ];
    case 'addRange':
      return change.items.map((value, i) => ({ op: 'add', path: [change.index + i], value }));
    case 'removeRange':
    case 'clear':
      // From the end, so that fewer items have to shift.
      return change.items.map((_, i, { length }) => ({
        op: 'remove',
        path: [change.index + length - 1 - i],
      }));
  }
}
