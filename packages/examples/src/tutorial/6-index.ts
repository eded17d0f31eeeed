import { createIndex, matchWords } from 'deltaset';
import { renderList, renderVirtualList } from 'deltaset/dom';
import { map } from 'rxjs';
import { describe, loadTrades } from './data.js';
import { create, table, text$ } from './page.js';

const index = createIndex(loadTrades(100_000), {
  symbol: (trade) => trade.symbol,
  price: (trade) => trade.price,
});
const where$ = text$.pipe(map((text) => matchWords(text, ['symbol'])));

renderVirtualList(table, index, {
  query: where$.pipe(map((where) => ({ where, orderBy: [{ price: 'desc' }] }))),
  rowHeight: 24,
  create,
  update: (row, trade) => (row.textContent = describe(trade)),
});
renderList(document.body.appendChild(document.createElement('aside')), index.countBy('symbol', where$), {
  create,
  update: (row, { key, count }) => (row.textContent = `${count} of ${key}`),
});
