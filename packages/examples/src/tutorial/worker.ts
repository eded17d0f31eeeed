import { type VirtualRequest, createIndex } from 'deltaset';
import { serveViews } from 'deltaset/remote';
import { type Observable, map } from 'rxjs';
import { loadTrades } from './data.js';

const index = createIndex(loadTrades(1_000_000), {
  symbol: (trade) => trade.symbol,
  price: (trade) => trade.price,
});
const views = {
  trades: (args$: Observable<VirtualRequest & { text: string }>) =>
    index.window(
      args$.pipe(
        map(({ text, ...request }) => ({
          ...request,
          where: { symbol: { contains: text } },
          orderBy: [{ price: 'desc' }],
        })),
      ),
    ),
};
export type Views = typeof views;
serveViews(views, { maxRows: 1000 }).accept(self);
