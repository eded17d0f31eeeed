import * as d from 'deltaset';
import { of, take } from 'rxjs';

/** `call` is run inside each of the operator's callbacks. */
const byId = (call) => (a, b) => (call(), a.id - b.id);
const yielding = (call, project) => (item) => (call(), project(item));
const idOf = (call) => yielding(call, (item) => item.id);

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
  toCollection: { apply: (s) => s.pipe(d.toCollection()) },
  toPatches: { apply: (s) => s.pipe(d.toPatches()) },
};
