import { createWrites, filter, withWrites } from 'deltaset';
import { renderVirtualList } from 'deltaset/dom';
import { map } from 'rxjs';
import { type Trade, byPrice, describe, loadTrades, matching } from './data.js';
import { create, table, text$ } from './page.js';
import { saveTo } from './save.js';

const trades = loadTrades(100_000);
const note = document.body.appendChild(document.createElement('p'));
const writes = createWrites({
  keyOf: (trade: Trade) => trade.id,
  save: saveTo(trades),
  onError: (error) => (note.textContent = String(error)),
});
const found = trades.connect().pipe(withWrites(writes), filter(text$.pipe(map(matching))));
renderVirtualList(table, found, {
  rowHeight: 24,
  comparer: byPrice,
  create,
  update(row, trade) {
    row.textContent = describe(trade);
    row.onclick = () => writes.update(trade, (draft) => void (draft.price += 10_000));
  },
});
