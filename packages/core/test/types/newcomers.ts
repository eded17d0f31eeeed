import { type CacheChangeSet, type ListChangeSet, SourceCache, SourceList, mergeChanges } from 'deltaset';
import type { Observable } from 'rxjs';
import { expectTypeOf } from 'vitest';

type Trade = { id: number; price: number };
type Quote = { symbol: string };

const trades = new SourceCache<Trade>((t) => t.id);
expectTypeOf(trades.get(1)).toEqualTypeOf<Trade | undefined>();
expectTypeOf(new SourceCache((t: Trade) => t.id).keys()).toEqualTypeOf<number[]>();

expectTypeOf(
  mergeChanges(new SourceList<Trade>().connect(), new SourceList<Quote>().connect()),
).toEqualTypeOf<Observable<ListChangeSet<Trade | Quote>>>();
const [byId, bySymbol] = [new SourceCache((t: Trade) => t.id), new SourceCache((q: Quote) => q.symbol)];
expectTypeOf(mergeChanges(byId.connect(), bySymbol.connect())).toEqualTypeOf<
  Observable<CacheChangeSet<Trade | Quote, number | string>>
>();
// @ts-expect-error A list and a cache do not merge.
mergeChanges(byId.connect(), new SourceList<Quote>().connect());
