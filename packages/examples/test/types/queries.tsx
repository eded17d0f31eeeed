import { type GroupRow, type OrderBy, SourceCache, type Where, createIndex, matchWords } from 'deltaset';
import { aggregateSignal, groupsSignal, windowSignal } from 'deltaset/angular';
import { renderVirtualList } from 'deltaset/dom';
import { VirtualList, useAggregate, useGroups, useWindow } from 'deltaset/react';
import { connectViews, serveIndex, serveViews } from 'deltaset/remote';
import { of } from 'rxjs';
import { expectTypeOf } from 'vitest';

type Issue = { id: number; team: string; status: 'todo' | 'done'; points: number; due: Date | null };
const index = createIndex(new SourceCache((issue: Issue) => issue.id), {
  team: (issue) => issue.team,
  status: (issue) => issue.status,
  points: (issue) => issue.points,
  due: (issue) => issue.due,
});
type Fields = Omit<Issue, 'id'>;
const views = {
  issues: serveIndex((user: { team: string }) => index.within({ team: user.team })),
  all: serveIndex(index),
  other: () => of(1),
};
serveViews(views).accept(self, { team: 'web' });
// @ts-expect-error The index needs a context.
serveViews(views).accept(self);
serveViews({ all: views.all }).accept(self);
const remote = connectViews<typeof views>(() => self);
const issues = remote.index('issues');
// @ts-expect-error That view is no index.
remote.index('other');
connectViews(() => self)
  .index('any')
  .count({ field: 1 });

declare const [maybeTeam, team, column]: [string | undefined, string, keyof Fields];
declare const [where, orderBy]: [Where<Fields>, OrderBy<Fields>];
const totals = { points: { sum: 'points' }, latest: { max: 'due' } } as const;

expectTypeOf(useWindow(issues, { where, orderBy, size: 9 }).items).toEqualTypeOf<readonly Issue[]>();
expectTypeOf(useWindow(index, { size: 9 }).items).toEqualTypeOf<readonly Issue[]>();
expectTypeOf(useWindow(issues, { by: ['status'], totals, size: 9 }).items[0]).toExtend<
  GroupRow<{ points: number; latest: Date | undefined }> | { item: Issue }
>();
expectTypeOf(useAggregate(issues, { where, totals }).totals.latest).toEqualTypeOf<Date | undefined>();
expectTypeOf(useAggregate(issues).count).toBeNumber();
expectTypeOf(useGroups(issues, { by: ['status'], where }).items[0].key).toEqualTypeOf<'todo' | 'done'>();
useGroups(issues, { by: ['team'], totals, orderBy: [{ points: 'desc' }], size: 10 });
useWindow(issues, {
  where: {
    AND: [matchWords(team, ['team']), maybeTeam ? { team: maybeTeam } : {}, { due: { lt: new Date() } }],
  },
  orderBy: [{ [column]: 'asc' }, { due: { sort: 'asc', nulls: 'first' } }],
  size: 9,
});
useWindow(issues, { where: maybeTeam ? { status: { in: ['todo'] }, due: null } : undefined, size: 9 });

// @ts-expect-error A condition must not be undefined.
useWindow(issues, { where: { team: maybeTeam }, size: 9 });
// @ts-expect-error Nor further in.
useAggregate(issues, { where: { OR: [{ NOT: { team: { contains: maybeTeam } } }] } });
// @ts-expect-error Nor in a call of the index.
index.groupBy({ by: ['team'], where: { team: maybeTeam } });
// @ts-expect-error An entry of orderBy has one field.
useWindow(issues, { orderBy: [{ due: 'asc', points: 'desc' }], size: 9 });
const misspelt = { team, pionts: 3 };
// @ts-expect-error There is no such field.
useGroups(issues, { by: ['team'], where: misspelt });

void (
  <VirtualList source={issues} query={{ where, orderBy: [{ due: 'asc' }] }} rowHeight={32}>
    {(issue) => issue.points}
  </VirtualList>
);
void (
  <VirtualList
    source={issues}
    query={{ where, by: ['status'], totals }}
    rowHeight={32}
    onToggle={(row) => row.type}
  >
    {(row) => (row.type === 'group' ? row.totals.points : row.item.points)}
  </VirtualList>
);
void (
  (
    // @ts-expect-error A condition must not be undefined.
    <VirtualList source={issues} query={{ where: { team: maybeTeam } }} rowHeight={32} children={() => 1} />
  )
);
renderVirtualList(document.body, issues, {
  query: of({ by: ['status'] as const }),
  rowHeight: 32,
  create: (row) => Object.assign(document.createElement('p'), { title: row.type }),
});

expectTypeOf(
  windowSignal(issues, () => ({ where: { status: 'todo' }, orderBy: [{ due: 'asc' }], size: 9 }))().items,
).toEqualTypeOf<readonly Issue[]>();
expectTypeOf(windowSignal(issues, () => ({ by: ['team'], size: 9 }))().items[0].type).toEqualTypeOf<
  'group' | 'item'
>();
expectTypeOf(
  aggregateSignal(issues, () => ({ totals: { all: { sum: 'points' } } }))().totals.all,
).toBeNumber();
expectTypeOf(groupsSignal(issues, () => ({ by: ['team'] }))().items[0].key).toBeString();
// @ts-expect-error A condition must not be undefined.
groupsSignal(issues, () => ({ by: ['team'], where: { team: maybeTeam } }));
