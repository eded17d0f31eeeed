import {
  type CacheChangeSet,
  type GroupedRow,
  type ListChangeSet,
  SourceCache,
  type WriteChange,
  createWrites,
  groupedRows,
  withWrites,
} from 'deltaset';
import type { Observable } from 'rxjs';
import { expectTypeOf } from 'vitest';

type Issue = { id: number; title: string };
const issues = new SourceCache((issue: Issue) => issue.id);
const writes = createWrites({
  keyOf: (issue: Issue) => issue.id,
  save: (changes) => void expectTypeOf(changes).toEqualTypeOf<WriteChange<Issue, number>[]>(),
});

expectTypeOf(issues.connect().pipe(withWrites(writes))).toEqualTypeOf<
  Observable<CacheChangeSet<Issue, number>>
>();
expectTypeOf(issues.connect().pipe(groupedRows({ by: [] }), withWrites(writes))).toEqualTypeOf<
  Observable<ListChangeSet<GroupedRow<Issue>>>
>();
// @ts-expect-error These are other rows.
new SourceCache((name: string) => name).connect().pipe(withWrites(writes));
// @ts-expect-error There is no such field.
void writes.update({ id: 1, title: '' }, (draft) => void (draft.done = true));
