import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import { type Observable, of } from 'rxjs';
import { expectTypeOf } from 'vitest';

interface Flight {
  id: number;
  delay: number;
  gate?: string;
}
type List<T> = Observable<d.ListChangeSet<T>>;
type Cache<T, K> = Observable<d.CacheChangeSet<T, K>>;

const flights = new d.SourceCache((flight: Flight) => flight.id);
const cache = flights.connect();
const list = new d.SourceList<string | number>().connect();
const byDelay = (a: Flight, b: Flight) => b.delay - a.delay;

expectTypeOf(cache).toEqualTypeOf<Cache<Flight, number>>();
expectTypeOf(
  cache.pipe(
    d.filter((f) => f.delay > 0),
    d.transform((f) => f.gate),
  ),
).toEqualTypeOf<Cache<string | undefined, number>>();
expectTypeOf(list.pipe(d.filter((x): x is string => typeof x === 'string'))).toEqualTypeOf<List<string>>();
expectTypeOf(
  list.pipe(
    d.filter((x) => typeof x === 'number'),
    d.top(2),
  ),
).toEqualTypeOf<List<number>>();
expectTypeOf(cache.pipe(d.filter(of((f: Flight) => f.delay > 0)))).toEqualTypeOf<Cache<Flight, number>>();
expectTypeOf(cache.pipe(d.sort(byDelay), d.top(of(3)), d.bind([] as Flight[]))).toEqualTypeOf<List<Flight>>();
expectTypeOf(
  cache.pipe(
    d.sortBy((f) => f.gate, 'desc'),
    d.toCollection(),
  ),
).toEqualTypeOf<Observable<readonly Flight[]>>();
expectTypeOf(
  cache.pipe(
    d.top(
      5,
      d.compareBy(
        d.descending((f) => f.delay),
        d.ascending((f) => f.id),
      ),
    ),
  ),
).toEqualTypeOf<List<Flight>>();
expectTypeOf(
  cache.pipe(d.shareChanges(), d.resync(), d.bind(flights), d.bind(new d.SourceList<Flight>())),
).toEqualTypeOf<Cache<Flight, number>>();
expectTypeOf(
  of(true).pipe(d.switchChanges((all) => cache.pipe(all ? d.sort(byDelay) : d.top(2, byDelay)))),
).toEqualTypeOf<List<Flight>>();
expectTypeOf(of(cache).pipe(d.switchChanges())).toEqualTypeOf<Cache<Flight, number>>();
expectTypeOf(d.except(d.and(cache, cache), d.or(cache), d.xor(cache))).toEqualTypeOf<Cache<Flight, number>>();
expectTypeOf(d.combine('and', new d.SourceList([cache]))).toEqualTypeOf<Cache<Flight, number>>();
expectTypeOf(d.mergeChanges(list, list)).toEqualTypeOf<List<string | number>>();
expectTypeOf(d.asObservableCache(cache).get(1)).toEqualTypeOf<Flight | undefined>();
expectTypeOf(record(cache).state).toEqualTypeOf<Map<number, Flight>>();
expectTypeOf(flights).toExtend<d.ObservableCache<Flight, number>>();

// @ts-expect-error A cache has no order, so top needs a comparer.
cache.pipe(d.top(5));
// @ts-expect-error A flight has no such field.
cache.pipe(d.filter((f) => f.missing));
// @ts-expect-error The target holds other items.
cache.pipe(d.bind([] as string[]));
// @ts-expect-error The target holds other items.
cache.pipe(d.bind(new d.SourceList<string>()));
// @ts-expect-error Lists and caches do not mix.
d.or(cache, list);
// @ts-expect-error A cache is no list.
d.asObservableList(cache);
// @ts-expect-error The key is a number.
flights.remove('17');
