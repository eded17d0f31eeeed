import { SourceCache } from 'deltaset';

export type Trade = { id: number; symbol: string; price: number };

const SYMBOLS = ['ACME', 'BOLT', 'CORE', 'DUNE', 'ECHO'];
const tradeFor = (id: number): Trade => ({
  id,
  symbol: SYMBOLS[id % 5],
  price: Math.floor(Math.random() * 1e6),
});

/** Stands in for a server: some trades, and then a new price for one of them every 20 ms. */
export function loadTrades(count: number): SourceCache<Trade, number> {
  const trades = new SourceCache((trade: Trade) => trade.id);
  trades.addOrUpdateMany(Array.from({ length: count }, (_, id) => tradeFor(id)));
  setInterval(() => trades.addOrUpdate(tradeFor(Math.floor(Math.random() * count))), 20);
  return trades;
}

export const matching = (text: string) => (trade: Trade) => trade.symbol.includes(text.toUpperCase());
export const byPrice = (a: Trade, b: Trade): number => b.price - a.price;
export const describe = ({ id, symbol, price }: Trade): string => `${symbol} #${id}: ${price}`;
