import { createIndex } from 'deltaset';
import { renderList, renderVirtualList } from 'deltaset/dom';
import { combineLatest, map } from 'rxjs';
import { type Trade, describe, loadTrades } from './data.js';
import { create, table, text$ } from './page.js';

const index = createIndex(loadTrades(100_000), {
  symbol: (trade) => trade.symbol,
  price: (trade) => trade.price,
});
const where$ = text$.pipe(map((text) => ({ symbol: { contains: text } })));

renderVirtualList<Trade, HTMLElement>(
  table,
  (request$) =>
    index.window(
      combineLatest([request$, where$]).pipe(
        map(([request, where]) => ({ ...request, where, orderBy: [{ price: 'desc' }] })),
      ),
    ),
  { rowHeight: 24, create, update: (row, trade) => (row.textContent = describe(trade)) },
);
renderList(document.body.appendChild(document.createElement('aside')), index.countBy('symbol', where$), {
  create,
  update: (row, { key, count }) => (row.textContent = `${count} of ${key}`),
});
