import { filter } from 'deltaset';
import { renderList } from 'deltaset/dom';
import { map } from 'rxjs';
import { describe, loadTrades, matching } from './data.js';
import { create, table, text$ } from './page.js';

const trades = loadTrades(100);
const found = trades.connect().pipe(filter(text$.pipe(map(matching))));
renderList(table, found, { create, update: (row, trade) => (row.textContent = describe(trade)) });
