import { filter } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { map } from 'rxjs';
import { byPrice, describe, loadTrades, matching } from './data.js';
import { create, table, text$ } from './page.js';

const trades = loadTrades(100_000);
const found = trades.connect().pipe(filter(text$.pipe(map(matching))));
renderVirtualList(table, found, {
  rowHeight: 24,
  comparer: byPrice,
  create,
  update: (row, trade) => (row.textContent = describe(trade)),
});
