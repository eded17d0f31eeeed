import { filter, sort } from 'deltaset';
import { renderList } from 'deltaset/dom';
import { map } from 'rxjs';
import { byPrice, describe, loadTrades, matching } from './data.js';
import { create, table, text$ } from './page.js';

const trades = loadTrades(100);
const sorted = trades.connect().pipe(filter(text$.pipe(map(matching))), sort(byPrice));
renderList(table, sorted, { create, update: (row, trade) => (row.textContent = describe(trade)) });
