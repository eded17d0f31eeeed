import { createIndex, createWrites, matchWords, withWrites } from 'deltaset';
import { VirtualList, useAggregate, useItem } from 'deltaset/react';
import { type ReactNode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { type Trade, describe, loadTrades } from './data.js';
import { saveTo } from './save.js';

const trades = loadTrades(100_000);
const writes = createWrites({ keyOf: (trade: Trade) => trade.id, save: saveTo(trades), onError() {} });
const index = createIndex(trades.connect().pipe(withWrites(writes)), {
  symbol: (trade) => trade.symbol,
  price: (trade) => trade.price,
});

function Row({ trade }: { trade: Trade }): ReactNode {
  const isSaving = useItem(writes.pending, trade.id) !== undefined;
  const refused = useItem(writes.refused, trade.id);
  return (
    <div role="gridcell" onClick={() => writes.update(trade, (draft) => void (draft.price += 10_000))}>
      {describe(trade)} {isSaving ? 'Saving…' : refused && String(refused.error)}
    </div>
  );
}

function Trades(): ReactNode {
  const [text, setText] = useState('');
  const where = matchWords(text, ['symbol']);
  const { count, totals } = useAggregate(index, { where, totals: { meanPrice: { avg: 'price' } } });
  return (
    <main>
      <input placeholder="Search" value={text} onChange={(event) => setText(event.target.value)} />
      <p>
        {count} trades, at {totals.meanPrice?.toFixed() ?? 0} on average
      </p>
      <VirtualList
        source={index}
        query={{ where, orderBy: [{ price: 'desc' }] }}
        rowHeight={24}
        style={{ height: 400 }}
        empty="No trade matches"
      >
        {(trade) => <Row trade={trade} />}
      </VirtualList>
    </main>
  );
}

createRoot(document.getElementById('root')!).render(<Trades />);
