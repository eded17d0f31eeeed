import * as d from 'deltaset';
import { type Observable, from } from 'rxjs';
import { expectTypeOf } from 'vitest';

const list = new d.ReactiveList([{ n: 1 }]);
expectTypeOf(list.currentItems).toEqualTypeOf<Observable<readonly { n: number }[]>>();
expectTypeOf(from(list)).toEqualTypeOf<Observable<{ n: number } | readonly { n: number }[]>>();
expectTypeOf(new d.Reactive2DList([[1], new d.ReactiveList([2])]).getCell(0, 0)).toEqualTypeOf<number>();
new d.SourceList([{ n: 2 }]).connect().pipe(d.bind(list));
list.updateAt(0, (draft) => {
  draft.n++;
});
d.undoHistory(list);
d.undoHistory(new d.SourceCache((x: string) => x.length));
d.feedFromStore(
  list,
  { getState: () => ({ rows: [{ n: 1 }] }), subscribe: () => () => {} },
  (state) => state.rows,
  { keyOf: (row) => row.n },
);

// @ts-expect-error A view cannot be edited.
d.undoHistory(d.asObservableList(list.connect()));
// @ts-expect-error No such member.
list.missing();
