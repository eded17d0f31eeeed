import type { Observable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { ABSENT, type Absent, checkKind, isAbsent } from '../../changes/check-change.js';
import { operate } from '../../propagation/derive.js';
import { RowInput } from '../../rows/boundary/row-input.js';
import { Table } from '../../rows/kept/table.js';
import { REFRESH, REPLACE } from '../../rows/passed/delta.js';
import { NO_ROW } from '../../structures/column.js';

/** Joins two caches by key: one row for each key that either has. A left key of null or undefined meets nothing. */
export function joinedByKey<L, R, Out extends ChangeSet>(
  name: string,
  left: Observable<ChangeSet>,
  right: Observable<ChangeSet>,
  select: (left: L | Absent, right: R | Absent) => unknown,
): Observable<Out> {
  return operate<ChangeSet>(name, (vertex) => {
    const rights = vertex.attach(new RowInput<R>(vertex, right));
    const lefts = vertex.attach(new RowInput<L>(vertex, left));
    const output = new Table<unknown>();
    vertex.holdsRounds = true;
    return () => {
      const deltas = [lefts.read(), rights.read()].filter((delta) => delta !== undefined);
      const causes = new Map<unknown, number>();
      for (const delta of deltas) {
        checkKind(name, delta.rows, 'cache');
        for (let i = 0; i < delta.length; i++) {
          const key = delta.rows.key(delta.row(i));
          causes.set(
            key,
            Math.max(causes.get(key) ?? REFRESH, delta.reason(i) === REFRESH ? REFRESH : REPLACE),
          );
        }
      }
      for (const [key, cause] of causes) {
        const item = itemUnder(lefts, key);
        const match = isAbsent(item) || (key !== null && key !== undefined) ? itemUnder(rights, key) : ABSENT;
        output.show(
          output.rowFor(key),
          isAbsent(item) && isAbsent(match) ? ABSENT : select(item, match),
          cause,
        );
      }
      output.emitTo(vertex);
    };
  }) as Observable<Out>;
}

function itemUnder<T>({ rows }: RowInput<T>, key: unknown): T | Absent {
  const row = rows?.size ? rows.rowOf(key) : NO_ROW;
  return row === NO_ROW ? ABSENT : rows!.item(row);
}
