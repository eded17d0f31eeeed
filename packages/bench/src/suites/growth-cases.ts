import * as d from 'deltaset';
import { NEVER, type Observable, of } from 'rxjs';

export interface Item {
  id: number;
  v: number;
}

type Stream = Observable<d.CacheChangeSet<Item, number>>;

export interface GrowthCase {
  /** Typed for a cache, and run on a list as well unless `cacheOnly`. */
  build(stream: Stream, size: number): Observable<unknown>;
  cacheOnly?: boolean;
  /** Whether the manual lists a change as O(n). */
  isLinear?: boolean;
  /** The sort key of the item at a position, given a random number; by default that number. */
  valueAt?(position: number, random: number): number;
}

const byV = (a: Item, b: Item): number => a.v - b.v;
const v = (item: Item): number => item.v;
const even = (item: Item): boolean => item.v % 2 === 0;
const pair = <A, B>(left: A, right: B): [A, B] => [left, right];
const nothing = (): void => {};
const halves = (stream: Stream): [Stream, Stream] => [
  stream.pipe(d.filter(even)),
  stream.pipe(d.filter((x) => x.v % 3 > 0)),
];
const table = (size: number): Stream =>
  new d.SourceCache(
    (x: Item) => x.id,
    Array.from({ length: size }, (_, id) => ({ id, v: id })),
  ).connect();
/** A tenth as many as there are items: 100,000 at the larger size. */
const tenth =
  (size: number) =>
  (item: Item): number =>
    item.v % (size / 10);
const chain: GrowthCase['build'] = (s) =>
  s.pipe(
    d.filter((x) => x.id % 4 > 0),
    d.transform((x) => ({ ...x })),
    d.sort(byV),
    d.top(50),
  );
const joining = (build: GrowthCase['build']): GrowthCase => ({ build, cacheOnly: true });

/** How many rows a small view has. They are evenly spread. */
export const FEW = 30;
const isOfFew =
  (size: number) =>
  (item: Item): boolean =>
    item.id % Math.floor(size / FEW) === 0;

export const HEADLINE = 'filter, transform, sort, top';

const cases: Record<string, GrowthCase | GrowthCase['build']> = {
  [HEADLINE]: chain,
  'the same, sorted input': { build: chain, valueAt: (position) => position },
  'the same, reversed input': { build: chain, valueAt: (position) => -position },
  'the same, all tied': { build: chain, valueAt: () => 0 },
  'sort, a filter that leaves a few': (s, size) => s.pipe(d.sort(byV), d.filter(isOfFew(size))),
  'a filter that leaves a few, transform, sort': (s, size) =>
    s.pipe(
      d.filter(isOfFew(size)),
      d.transform(v),
      d.sortBy((x) => x),
    ),
  'a filter that leaves a tenth, sort': (s) =>
    s.pipe(
      d.filter((x) => x.id % 10 === 0),
      d.sort(byV),
    ),
  filter: (s) => s.pipe(d.filter(even)),
  transform: (s) => s.pipe(d.transform(v)),
  sort: (s) => s.pipe(d.sort(byV)),
  sortBy: (s) => s.pipe(d.sortBy(v)),
  top: (s) => s.pipe(d.top(50, byV)),
  'top, of half': (s, size) => s.pipe(d.top(size / 2, byV)),
  page: (s, size) => s.pipe(d.page({ page: size / 100, size: 50 }, byV)),
  virtualize: (s, size) => s.pipe(d.virtualize({ offset: size / 2, size: 50 }, byV)),
  reverse: (s) => s.pipe(d.reverse()),
  'switchChanges, resync, shareChanges': (s) => of(s).pipe(d.switchChanges(), d.resync(), d.shareChanges()),
  and: (s) => d.and(...halves(s)),
  or: (s) => d.or(...halves(s)),
  except: (s) => d.except(...halves(s)),
  xor: (s) => d.xor(...halves(s)),
  'combine, of n/10 streams': (s, size) =>
    d.combine(
      'or',
      s.pipe(
        d.group(tenth(size)),
        d.transform((g) => g.connect()),
        d.removeKey(),
      ),
    ),
  mergeChanges: (s) => d.mergeChanges(...halves(s)),
  'mergeManyChanges, of n/10 groups': (s, size) =>
    s.pipe(
      d.group(tenth(size)),
      d.mergeManyChanges((g) => g),
    ),
  'bind, to a SourceList': (s) => s.pipe(d.bind(new d.SourceList<Item>())),
  'bind, to an array': { build: (s) => s.pipe(d.bind([] as Item[])), isLinear: true },
  toPatches: (s) => s.pipe(d.toPatches()),
  'addKey, changeKey': (s) => s.pipe(d.addKey(v)),
  removeKey: (s) => s.pipe(d.removeKey()),
  transformMany: (s) => s.pipe(d.transformMany((x) => [x.id, x.v])),
  distinctValues: (s, size) => s.pipe(d.distinctValues(tenth(size))),
  filterOn: (s) => s.pipe(d.filterOn((x) => of(even(x)))),
  transformOn: (s) => s.pipe(d.transformOn((x) => of(x.v))),
  transformAsync: (s) => s.pipe(d.transformAsync(() => new Promise(nothing), { concurrency: 4 })),
  transformToTree: joining((s) => s.pipe(d.transformToTree((x) => (x.id > 0 ? x.v % x.id : null)))),
  ignoreReplaces: (s) => s.pipe(d.ignoreReplaces((_, x) => even(x))),
  'group, of 10': (s) => s.pipe(d.group((x) => x.v % 10)),
  'group and sum, of n/10 groups': (s, size) =>
    s.pipe(
      d.group(tenth(size)),
      d.transformOn((g) => g.connect().pipe(d.sum(v))),
    ),
  'n/10 switches': (s, size) =>
    s.pipe(
      d.group(tenth(size)),
      d.transformOn((g) =>
        g.countChanged.pipe(
          d.switchChanges(() => g.connect()),
          d.count(),
        ),
      ),
    ),
  'groupSnapshots, of n/10 groups': (s, size) => s.pipe(d.groupSnapshots(tenth(size))),
  'groupedRows, of 100': (s) => s.pipe(d.groupedRows({ by: [(x) => x.v % 100], comparer: byV })),
  treeRows: joining((s) =>
    s.pipe(d.treeRows({ parentKeyOf: (x) => (x.id > 0 ? x.id >> 3 : null), comparer: byV })),
  ),
  'treeRows, of roots that are their own parents': joining((s) =>
    s.pipe(d.treeRows({ parentKeyOf: (x) => x.id - (x.id % 4) })),
  ),
  scrollWindow: (s, size) => s.pipe(d.scrollWindow({ offset: size / 2, size: 50, anchor: size / 2 }, byV)),
  innerJoin: (s, size) => s.pipe(d.innerJoin(table(size / 10), tenth(size), pair)),
  leftJoin: (s, size) => s.pipe(d.leftJoin(table(size / 20), tenth(size), pair)),
  'rightJoin, edited on its left': joining((s, size) => s.pipe(d.rightJoin(table(size), v, pair))),
  fullJoin: joining((s, size) => s.pipe(d.fullJoin(table(size / 10), tenth(size), pair))),
  'innerJoinMany, leftJoinMany': (s, size) => table(size / 10).pipe(d.leftJoinMany(s, tenth(size), pair)),
  'rightJoinMany, fullJoinMany': (s, size) => table(size / 20).pipe(d.fullJoinMany(s, tenth(size), pair)),
  'count, isEmpty': (s) => s.pipe(d.isEmpty()),
  countBy: (s, size) => s.pipe(d.countBy(tenth(size))),
  'createIndex, a window': joining((s) =>
    d.createIndex(s, { v, even }).window({ where: { even: true }, orderBy: [{ v: 'asc' }], size: 50 }),
  ),
  'createIndex, facets': joining((s, size) =>
    d.createIndex(s, { tenth: tenth(size), even }).countBy('tenth', { even: true }),
  ),
  'sum, avg': (s) => s.pipe(d.avg((x) => x.v / 3)),
  stdDev: (s) => s.pipe(d.stdDev(v)),
  'min, max': (s) => s.pipe(d.min(v)),
  aggregate: (s) => s.pipe(d.aggregate(v, { seed: 0, add: (t, x) => t + x, remove: (t, x) => t - x })),
  'trueForAll, trueForAny': (s) => s.pipe(d.trueForAll(even)),
  'onItemAdded and kin, itemChanges': (s) => s.pipe(d.onItemAdded(nothing), d.itemChanges()),
  'subscribeMany, disposeMany': (s) =>
    s.pipe(
      d.subscribeMany(() => nothing),
      d.disposeMany(),
    ),
  'mergeMany, whenPropertyChanged': (s) => s.pipe(d.mergeMany(() => NEVER)),
  'autoRefreshOn, autoRefresh': (s) => s.pipe(d.autoRefreshOn(() => NEVER)),
  watch: joining((s) => s.pipe(d.watch(1))),
  'batch, batchIf': (s) => s.pipe(d.batch(1000, { maxCount: 10 }), d.batchIf(of(false))),
  expireAfter: (s) => s.pipe(d.expireAfter((x) => 1e9 + x.v)),
  limitSizeTo: (s, size) => s.pipe(d.limitSizeTo(size / 2)),
  'logChanges, changeStats': (s) => s.pipe(d.logChanges('', nothing), d.changeStats()),
};

export const GROWTH_CASES: Record<string, GrowthCase> = Object.fromEntries(
  Object.entries(cases).map(([name, entry]) => [
    name,
    typeof entry === 'function' ? { build: entry } : entry,
  ]),
);
