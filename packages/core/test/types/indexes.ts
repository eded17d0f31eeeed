import {
  type CacheChangeSet,
  type KeyCount,
  type ScrollChangeSet,
  SourceCache,
  SourceList,
  type WindowCutter,
  countBy,
  createIndex,
} from 'deltaset';
import { type Observable, map, of } from 'rxjs';
import { expectTypeOf } from 'vitest';

type Issue = {
  id: number;
  status: 'todo' | 'done';
  labels: string[];
  title: string;
  due: Date | null;
  size?: number;
  serial: bigint;
};

const issues = new SourceCache((issue: Issue) => issue.id);
const index = createIndex(issues, {
  status: (i) => i.status,
  labels: (i) => i.labels,
  title: { of: (i) => i.title, compare: new Intl.Collator().compare },
  due: { of: (i) => i.due, nulls: 'first' },
  size: (i) => i.size,
  serial: (i) => i.serial,
  length: { of: (i) => i.title, compare: (a: string, b: string) => a.length - b.length },
  rank: { of: (i) => i.id, compare: (a, b) => b - a },
});

expectTypeOf(index.window({ size: 40 })).toEqualTypeOf<Observable<ScrollChangeSet<Issue>>>();
expectTypeOf(index.connect()).toEqualTypeOf<Observable<CacheChangeSet<Issue, number>>>();
expectTypeOf(index.countBy('labels')).toEqualTypeOf<Observable<CacheChangeSet<KeyCount<string>, string>>>();
expectTypeOf(index.countBy('size')).toEqualTypeOf<
  Observable<CacheChangeSet<KeyCount<number | null>, number | null>>
>();
expectTypeOf(issues.connect().pipe(countBy((i) => i.labels))).toEqualTypeOf<
  Observable<CacheChangeSet<KeyCount<string>, string>>
>();
expectTypeOf(createIndex(issues.connect(), { id: (i) => i.id }).count({ id: 1 })).toEqualTypeOf<
  Observable<number>
>();

index.count({
  status: { in: ['todo', 'done'] },
  OR: [{ title: { contains: 'a' } }, { due: { lt: new Date() } }],
});
index.count({ labels: 'bug', size: null, serial: 1, NOT: { title: { not: { startsWith: 'a' } } } });
index.count(of('a').pipe(map((text) => ({ title: { contains: text } }))));
index.window({ orderBy: [{ due: 'asc' }, { title: 'desc' }], offset: 0, size: 1, anchor: 'end' });
export const cut: WindowCutter<Issue> = index.within({ status: 'todo' }).window;

// @ts-expect-error There is no such field.
index.count({ state: 'todo' });
// @ts-expect-error Nor within another condition.
index.count({ OR: [{ state: 'todo' }] });
// @ts-expect-error There is no such status.
index.count({ status: 'lost' });
// @ts-expect-error The operand is of another kind.
index.count({ size: { gt: '5' } });
// @ts-expect-error A number is no text.
index.count({ size: { contains: '5' } });
// @ts-expect-error There is no such test.
index.count({ title: { like: 'a%' } });
// @ts-expect-error An array matches by its elements.
index.count({ labels: ['bug'] });
// @ts-expect-error There is no such field to sort by.
index.window({ orderBy: [{ state: 'asc' }], size: 1 });
// @ts-expect-error There is no such direction.
index.window({ orderBy: [{ due: 'up' }], size: 1 });
// @ts-expect-error There is no such field to count.
index.countBy('state');
// @ts-expect-error Those who get a part of an index cannot dispose of it.
index.within({}).dispose();
// @ts-expect-error A list has no keys.
createIndex(new SourceList<Issue>(), { id: (i) => i.id });
