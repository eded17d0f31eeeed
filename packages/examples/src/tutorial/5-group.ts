import { type GroupId, avg, filter, groupedRows } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { BehaviorSubject, map } from 'rxjs';
import { byPrice, describe, loadTrades, matching } from './data.js';
import { create, table, text$ } from './page.js';

const trades = loadTrades(100_000);
const open$ = new BehaviorSubject<unknown>(undefined);
const rows = trades.connect().pipe(
  filter(text$.pipe(map(matching))),
  groupedRows({
    by: [(trade) => trade.symbol],
    comparer: byPrice,
    isOpen: open$.pipe(map((symbol) => (group: GroupId) => group.key === symbol)),
    totals: (group) => group.pipe(avg((trade) => trade.price)),
  }),
);
renderVirtualList(table, rows, {
  rowHeight: 24,
  create,
  update(node, row) {
    if (row.type === 'item') return void (node.textContent = describe(row.item));
    node.textContent = `${row.isOpen ? '▾' : '▸'} ${row.key}: ${row.count} trades, at ${row.totals?.toFixed()} on average`;
    node.onclick = () => open$.next(row.isOpen ? undefined : row.key);
  },
});
