import * as d from 'deltaset';
import { type Observable, map, of } from 'rxjs';
import { expectTypeOf } from 'vitest';

interface Order {
  id: number;
  status: 'open' | 'paid';
  customer: string | undefined;
  amount: number;
  date: Date;
  labels: string[];
  sizes: number[];
}
const index = d.createIndex(new d.SourceCache((order: Order) => order.id), {
  status: (order) => order.status,
  customer: (order) => order.customer,
  amount: (order) => order.amount,
  date: (order) => order.date,
  labels: (order) => order.labels,
  sizes: (order) => order.sizes,
});
const totals = {
  revenue: { sum: 'amount' },
  mean: { avg: 'sizes' },
  latest: { max: 'date' },
  first: { min: 'labels' },
  buyers: { distinct: 'customer' },
} as const;
type Totals = {
  revenue: number;
  mean: number | undefined;
  latest: Date | undefined;
  first: string | undefined;
  buyers: number;
};
declare function rowOf<Row>(stream: Observable<d.ListChangeSet<Row>>): Row;

index.aggregate({ totals }).subscribe((result) => expectTypeOf(result.totals).toEqualTypeOf<Totals>());
index.aggregate().subscribe((result) => expectTypeOf(result.count).toBeNumber());
index
  .aggregate(of(5).pipe(map((gt) => ({ where: { amount: { gt } }, totals }))))
  .subscribe((result) => expectTypeOf(result.totals.latest).toEqualTypeOf<Date | undefined>());
index
  .aggregate({ totals: { all: { sum: 'amount' } } })
  .subscribe((result) => expectTypeOf(result.totals).toEqualTypeOf<{ all: number }>());

const group = rowOf(
  index.groupBy({ by: ['status', 'customer'], totals, orderBy: [{ revenue: 'desc' }, { status: 'asc' }] }),
);
expectTypeOf(group.path).toEqualTypeOf<readonly ['open' | 'paid', string | null]>();
expectTypeOf(group.key).toEqualTypeOf<string | null>();
expectTypeOf(group.totals).toEqualTypeOf<Totals>();
expectTypeOf(rowOf(index.groupBy({ by: [{ field: 'amount', step: 50 }] })).key).toBeNumber();
expectTypeOf(rowOf(index.groupBy({ by: [{ field: 'labels', always: ['bug'] }] })).key).toEqualTypeOf<
  string | null
>();
expectTypeOf(rowOf(index.groupBy(of('status' as const).pipe(map((by) => ({ by: [by] }))))).key).toEqualTypeOf<
  'open' | 'paid'
>();

expectTypeOf(
  rowOf(index.groupedWindow({ by: ['status'], totals, groupOrderBy: [{ count: 'desc' }], size: 9 })),
).toEqualTypeOf<d.GroupedRow<Order, Totals>>();
expectTypeOf(rowOf(index.groupedWindow({ by: ['status'], size: 9 }))).toEqualTypeOf<d.GroupedRow<Order>>();

index.count({ AND: [d.matchWords('a b', ['customer', 'labels']), { sizes: { some: { gte: 3, lte: 5 } } }] });
index.count(d.matchWords('a b', ['customer']));

// @ts-expect-error a sum of text
index.aggregate({ totals: { all: { sum: 'customer' } } });
// @ts-expect-error no such field
index.groupBy({ by: ['country'] });
// @ts-expect-error a step needs numbers
index.groupBy({ by: [{ field: 'status', step: 5 }] });
// @ts-expect-error no such key
index.groupBy({ by: [{ field: 'status', always: ['lost'] }] });
// @ts-expect-error neither the count, a total nor a field of by
index.groupBy({ by: ['status'], totals, orderBy: [{ amount: 'asc' }] });
// @ts-expect-error a size is needed
index.groupedWindow({ by: ['status'] });
// @ts-expect-error no such field
index.count(d.matchWords('a', ['title']));
// @ts-expect-error a number holds no words
index.count(d.matchWords('a', ['amount']));
