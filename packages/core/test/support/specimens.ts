import * as d from 'deltaset';
import { BehaviorSubject, Subject, of, take, using } from 'rxjs';

/** `call` is run inside each of the operator's callbacks. */
const byId = (call) => (a, b) => (call(), a.id - b.id);
const yielding = (call, project) => (item) => (call(), project(item));
const idOf = (call) => yielding(call, (item) => item.id);

/** It outlives every subscription, so it would keep alive whatever failed to unsubscribe. */
const lasting = new Subject();
const notifying = d.transform((item) => ({ item, propertyChanged: lasting }));

const indexed = (query) => ({
  apply: (s, call) =>
    using(
      () => {
        const index = d.createIndex(s, { id: idOf(call) });
        return { index, unsubscribe: index.dispose };
      },
      ({ index }) => query(index),
    ),
  only: 'cache',
});

/** One plain use of every operator. */
export const specimens = {
  filter: { apply: (s, call) => s.pipe(d.filter(yielding(call, () => true))) },
  transform: { apply: (s, call) => s.pipe(d.transform(yielding(call, (item) => ({ item })))) },
  sort: { apply: (s, call) => s.pipe(d.sort(byId(call))) },
  sortBy: { apply: (s, call) => s.pipe(d.sortBy(idOf(call))) },
  top: { apply: (s, call) => s.pipe(d.top(1, byId(call))) },
  switchChanges: { apply: (s) => of(s).pipe(d.switchChanges()) },
  resync: { apply: (s) => s.pipe(d.resync()), forgives: 'mergeChanges' },
  and: { apply: (s) => d.and(s, s) },
  or: { apply: (s) => d.or(s, s) },
  xor: { apply: (s) => d.xor(s) },
  except: { apply: (s) => d.except(s) },
  combine: { apply: (s) => d.combine('or', new d.SourceList([s]).connect().pipe(take(1))) },
  mergeChanges: { apply: (s) => d.mergeChanges(s, s) },
  shareChanges: { apply: (s) => s.pipe(d.shareChanges()) },
  'bind to an array': { apply: (s) => s.pipe(d.bind([])) },
  'bind to a list': { apply: (s) => s.pipe(d.bind(new d.SourceList())) },
  'bind to a cache': { apply: (s) => s.pipe(d.bind(new d.SourceCache((item) => item.id))) },
  populateInto: { apply: (s) => s.pipe(d.populateInto(new d.SourceCache((item) => item.id))) },
  toWindow: {
    apply: (s) =>
      s.pipe(
        d.virtualize(
          { offset: 0, size: 1 },
          byId(() => {}),
        ),
        d.toWindow(),
      ),
  },
  toCollection: { apply: (s) => s.pipe(d.toCollection()) },
  toPatches: { apply: (s) => s.pipe(d.toPatches()) },
  page: { apply: (s, call) => s.pipe(d.page({ page: 2, size: 1 }, byId(call))) },
  virtualize: { apply: (s, call) => s.pipe(d.virtualize({ offset: 1, size: 1 }, byId(call))) },
  scrollWindow: { apply: (s, call) => s.pipe(d.scrollWindow({ offset: 0, size: 1, anchor: 0 }, byId(call))) },
  groupedRows: { apply: (s, call) => s.pipe(d.groupedRows({ by: [idOf(call)], totals: d.count() })) },
  treeRows: {
    apply: (s, call) => s.pipe(d.treeRows({ parentKeyOf: yielding(call, (item) => item.id - 1) })),
    only: 'cache',
  },
  reverse: { apply: (s) => s.pipe(d.reverse()) },
  removeKey: { apply: (s) => s.pipe(d.removeKey()) },
  ...Object.fromEntries(
    'addKey changeKey distinctValues group groupSnapshots sum avg min max stdDev filterOn trueForAll trueForAny expireAfter onItemAdded onItemRemoved onItemRefreshed subscribeMany'
      .split(' ')
      .map((name) => [
        name,
        { apply: (s, call) => s.pipe(d[name](yielding(call, (item) => 1e6 + item.id))) },
      ]),
  ),
  onItemReplaced: { apply: (s) => s.pipe(d.onItemReplaced(() => {})) },
  transformMany: { apply: (s, call) => s.pipe(d.transformMany(yielding(call, (item) => [item]))) },
  transformOn: {
    apply: (s, call) => s.pipe(d.transformOn(yielding(call, (item) => new BehaviorSubject(item)))),
  },
  transformAsync: { apply: (s) => s.pipe(d.transformAsync(async (item) => item, { concurrency: 1 })) },
  transformToTree: {
    apply: (s, call) => s.pipe(d.transformToTree(yielding(call, (item) => item.id - 1))),
    only: 'cache',
  },
  ignoreReplaces: { apply: (s) => s.pipe(d.ignoreReplaces(() => true)) },
  innerJoin: {
    apply: (s, call) => s.pipe(d.innerJoin(s.pipe(d.addKey((x) => x.id)), idOf(call), (...sides) => sides)),
  },
  ...Object.fromEntries(
    'leftJoin rightJoin fullJoin innerJoinMany leftJoinMany rightJoinMany fullJoinMany'
      .split(' ')
      .map((name) => [
        name,
        { apply: (s, call) => s.pipe(d[name](s, idOf(call), (...sides) => sides)), only: 'cache' },
      ]),
  ),
  ...Object.fromEntries(
    'count isEmpty disposeMany changeStats'
      .split(' ')
      .map((name) => [name, { apply: (s) => s.pipe(d[name]()) }]),
  ),
  aggregate: {
    apply: (s, call) =>
      s.pipe(d.aggregate(idOf(call), { seed: 0, add: (t, x) => t + x, remove: (t, x) => t - x })),
  },
  mergeMany: {
    apply: (s, call) => s.pipe(d.mergeMany(yielding(call, (item) => new BehaviorSubject(item)))),
    silentAtFirst: true,
  },
  mergeManyChanges: {
    apply: (s, call) => s.pipe(d.mergeManyChanges(yielding(call, (item) => new d.SourceList([item])))),
  },
  autoRefreshOn: { apply: (s, call) => s.pipe(d.autoRefreshOn(yielding(call, () => lasting))) },
  autoRefresh: { apply: (s) => s.pipe(notifying, d.autoRefresh()) },
  whenPropertyChanged: { apply: (s) => s.pipe(notifying, d.whenPropertyChanged()), silentAtFirst: true },
  watch: { apply: (s) => s.pipe(d.watch(1)), only: 'cache' },
  itemChanges: { apply: (s) => s.pipe(d.itemChanges()), silentAtFirst: true },
  countBy: { apply: (s, call) => s.pipe(d.countBy(idOf(call))) },
  'index.window': indexed((index) => index.window({ orderBy: [{ id: 'desc' }], size: 1 })),
  'index.connect': indexed((index) => index.connect({ id: { gte: 0 } })),
  'index.count': indexed((index) => index.count({ id: 1 })),
  'index.countBy': indexed((index) => index.countBy('id')),
  batch: { apply: (s) => s.pipe(d.batch(0, { maxCount: 1 })) },
  batchIf: { apply: (s) => s.pipe(d.batchIf(lasting)) },
  limitSizeTo: { apply: (s) => s.pipe(d.limitSizeTo(2)) },
};
