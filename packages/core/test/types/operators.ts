import * as d from 'deltaset';
import { type Observable, of } from 'rxjs';
import { expectTypeOf } from 'vitest';

interface Task {
  id: number;
  owner: string | null;
  parent?: number;
  hours: number;
  tags: string[];
  propertyChanged: Observable<{ name: string }>;
}
interface User {
  name: string;
}
type List<T> = Observable<d.ListChangeSet<T>>;
type Cache<T, K> = Observable<d.CacheChangeSet<T, K>>;

const tasks = new d.SourceCache((task: Task) => task.id).connect();
const list = new d.SourceList<Task>().connect();
const users = new d.SourceCache((user: User) => user.name).connect();

expectTypeOf(
  list.pipe(d.page({ page: 1, size: 5 }), d.shareChanges(), d.batch(1), d.bind([] as Task[])),
).toEqualTypeOf<Observable<d.PageChangeSet<Task>>>();
expectTypeOf(
  tasks.pipe(
    d.virtualize(
      of({ offset: 0, size: 5 }),
      d.ascending((t) => t.hours),
    ),
    d.transform((t) => t.id),
  ),
).toExtend<Observable<d.ListChangeSet<number> & { window: { offset: number; total: number } }>>();
expectTypeOf(
  tasks.pipe(
    d.transformMany((t) => t.tags),
    d.reverse(),
    d.addKey((tag) => tag.length),
  ),
).toEqualTypeOf<Cache<string, number>>();
tasks
  .pipe(
    d.scrollWindow({ offset: 0, size: 5 }),
    d.transform((t) => t.id),
    d.disposeMany(),
  )
  .subscribe(({ window, shift, finder }) => {
    expectTypeOf([window.total, shift]).toEqualTypeOf<number[]>();
    expectTypeOf(finder).toEqualTypeOf<d.RowFinder<Task>>();
  });
expectTypeOf(tasks.pipe(d.transformMany(() => users))).toEqualTypeOf<List<User>>();
expectTypeOf(tasks.pipe(d.transformMany(() => new d.ReactiveList([1])))).toEqualTypeOf<List<number>>();
expectTypeOf(tasks.pipe(d.distinctValues((t) => t.hours))).toEqualTypeOf<Cache<number, number>>();
expectTypeOf(list.pipe(d.transformAsync(async (t, signal) => t.hours > 0 && signal.aborted))).toEqualTypeOf<
  List<boolean>
>();
expectTypeOf(tasks.pipe(d.transformToTree((t) => t.parent))).toEqualTypeOf<
  Cache<d.TreeNode<Task, number>, number>
>();
expectTypeOf(
  list.pipe(
    d.group((t) => t.hours),
    d.transformOn((g) =>
      g.connect().pipe(
        d.top(1),
        d.sum((t) => t.id),
      ),
    ),
  ),
).toEqualTypeOf<Cache<number, number>>();
expectTypeOf(
  tasks.pipe(
    d.group((t) => t.hours),
    d.mergeManyChanges((g) => g),
  ),
).toEqualTypeOf<Cache<Task, number>>();
expectTypeOf(
  tasks.pipe(
    d.innerJoin(
      users,
      (t) => t.owner,
      (t, u) => u.name + t.id,
    ),
  ),
).toEqualTypeOf<Cache<string, number>>();
expectTypeOf(
  list.pipe(
    d.leftJoin(
      users,
      (t) => t.owner,
      (_, u) => u,
    ),
  ),
).toEqualTypeOf<List<User | undefined>>();
expectTypeOf(
  users.pipe(
    d.rightJoin(
      tasks,
      (t) => t.owner,
      (u) => u,
    ),
  ),
).toEqualTypeOf<Cache<User | undefined, number>>();
expectTypeOf(
  tasks.pipe(
    d.fullJoin(
      users,
      (t) => t.owner,
      (t) => t,
    ),
  ),
).toEqualTypeOf<Cache<Task | undefined, string>>();
expectTypeOf(
  users.pipe(
    d.leftJoinMany(
      tasks,
      (t) => t.owner,
      (u, own) => u.name + own[0].id,
    ),
  ),
).toEqualTypeOf<Cache<string, string>>();
expectTypeOf(
  users.pipe(
    d.fullJoinMany(
      tasks,
      (t) => t.owner,
      (u) => u,
    ),
  ),
).toEqualTypeOf<Cache<User | undefined, string | null>>();
expectTypeOf(
  tasks.pipe(
    d.autoRefresh('hours'),
    d.expireAfter((t) => t.hours),
    d.limitSizeTo(1),
    d.max((t) => t.owner),
  ),
).toEqualTypeOf<Observable<string | undefined>>();
expectTypeOf(tasks.pipe(d.whenPropertyChanged('hours'))).toEqualTypeOf<
  Observable<{ item: Task; name: 'hours'; value: number }>
>();
expectTypeOf(
  tasks.pipe(
    d.onItemReplaced((t, old) => t.id - old.id),
    d.disposeMany(),
    d.watch(1),
  ),
).toEqualTypeOf<Observable<Task | undefined>>();
expectTypeOf(
  tasks.pipe(d.aggregate((t) => t.hours, { seed: 0, add: (a, n) => a + n, remove: (a, n) => a - n })),
).toEqualTypeOf<Observable<number>>();
expectTypeOf(d.fromItems(of({ name: 'a' }), { keyOf: (u) => u.name })).toEqualTypeOf<
  Cache<{ name: string }, string>
>();
expectTypeOf(d.fromBatches(of([1]), { limitSizeTo: 5 })).toEqualTypeOf<List<number>>();
expectTypeOf(d.fromSnapshots(of([1]), { keyOf: (n) => n, kind: 'list' })).toEqualTypeOf<List<number>>();

// @ts-expect-error A task has no such property.
tasks.pipe(d.autoRefresh('minutes'));
// @ts-expect-error A user does not notify.
users.pipe(d.autoRefresh());
const idOf = (task: Task) => task.id;
// @ts-expect-error The users' keys are strings.
tasks.pipe(d.innerJoin(users, idOf, idOf));
// @ts-expect-error A cache has no order, so a page needs a comparer.
tasks.pipe(d.page({ page: 1, size: 5 }));
// @ts-expect-error Events are no changesets.
tasks.pipe(d.itemChanges('add'), d.count());
