import { renderList } from 'deltaset/dom';
import { describe, loadTrades } from './data.js';
import { create, table } from './page.js';

const trades = loadTrades(100);
renderList(table, trades, { create, update: (row, trade) => (row.textContent = describe(trade)) });
