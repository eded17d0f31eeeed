import { createIndex } from 'deltaset';
import { serveIndex, serveViews } from 'deltaset/remote';
import { loadTrades } from './data.js';

const index = createIndex(loadTrades(1_000_000), {
  symbol: (trade) => trade.symbol,
  price: (trade) => trade.price,
});
// A worker's one client is its own page, so no query is too dear.
const views = { trades: serveIndex(index, { maxQueryMs: Infinity }) };
export type Views = typeof views;
serveViews(views).accept(self);
