import type { SourceCache, WriteChange } from 'deltaset';
import type { Trade } from './data.js';

/** Stands in for a server that takes a second, and lets nobody change ACME. */
export const saveTo =
  (trades: SourceCache<Trade, number>) =>
  async (changes: readonly WriteChange<Trade, number>[]): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    if (changes.some(({ key }) => trades.get(key)?.symbol === 'ACME')) throw new Error('ACME is locked');
    for (const change of changes)
      if (change.type === 'update') trades.update(change.key, (trade) => ({ ...trade, ...change.fields }));
  };
