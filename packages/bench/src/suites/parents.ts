import * as d from 'deltaset';
import type { Observable } from 'rxjs';
import { checkView, heapBytes } from '../measure.js';

interface Order {
  id: number;
}

interface Line {
  id: number;
  order: number;
}

type Stream<T> = Observable<d.CacheChangeSet<T, number>>;

const LINES_AN_ORDER = 2.5;
const orderOf = (line: Line): number => line.order;
const pair = (order: Order | undefined, lines: readonly Line[]): object => ({ order, lines });

export const PARENT_CASES: Record<
  string,
  (orders: Stream<Order>, lines: Stream<Line>) => Observable<d.ChangeSet>
> = {
  leftJoinMany: (orders, lines) => orders.pipe(d.leftJoinMany(lines, orderOf, pair)),
  innerJoinMany: (orders, lines) => orders.pipe(d.innerJoinMany(lines, orderOf, pair)),
  rightJoinMany: (orders, lines) => orders.pipe(d.rightJoinMany(lines, orderOf, pair)),
  fullJoinMany: (orders, lines) => orders.pipe(d.fullJoinMany(lines, orderOf, pair)),
  groupSnapshots: (_, lines) => lines.pipe(d.groupSnapshots(orderOf)),
  group: (_, lines) => lines.pipe(d.group(orderOf)),
};

/** What is measured outlives the measurement. */
export const held: unknown[] = [];

/** The bytes that each way of putting orders with their lines takes for an order, beside a Map of arrays. */
export function parents(count: number): Record<string, number> {
  const orders = Array.from({ length: count }, (_, id) => ({ id }));
  const lines = Array.from({ length: LINES_AN_ORDER * count }, (_, id) => ({ id, order: id % count }));
  const orderStream = new d.SourceCache((order: Order) => order.id, orders).connect();
  const lineStream = new d.SourceCache((line: Line) => line.id, lines).connect();
  const bytesOf = (build: () => unknown): number => {
    const before = heapBytes();
    held.push(build());
    return (heapBytes() - before) / count;
  };
  const figures: Record<string, number> = {};
  for (const [name, build] of Object.entries(PARENT_CASES)) {
    let rows = 0;
    figures[name] = bytesOf(() =>
      build(orderStream, lineStream)
        .pipe(d.count())
        .subscribe((n) => (rows = n)),
    );
    checkView(name, rows, count);
  }
  figures.plain = bytesOf(() => {
    const byOrder = new Map(orders.map(({ id }): [number, Line[]] => [id, []]));
    for (const line of lines) byOrder.get(line.order)!.push(line);
    return byOrder;
  });
  return figures;
}
