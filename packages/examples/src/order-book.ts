import {
  type CacheChangeSet,
  type ObservableList,
  ascending,
  asObservableList,
  descending,
  filter,
  resync,
  shareChanges,
  top,
} from 'deltaset';
import { repeat, retry } from 'rxjs';
import { type WebSocketSubjectConfig, webSocket } from 'rxjs/webSocket';

export interface Level {
  side: 'bid' | 'ask';
  price: number;
  size: number;
}

type Message = CacheChangeSet<Level, string>;

/**
 * The best levels of an order book. For each connection, the server sends the changesets of its own
 * `levels.connect()` as JSON. After a drop, the book shows what it last knew, and then only what differs.
 */
export function orderBook(
  socket: WebSocketSubjectConfig<Message>,
  depth: number,
  reconnectMs = 1000,
): Record<'bids' | 'asks', ObservableList<Level>> {
  const levels = webSocket(socket).pipe(
    // A broken connection errors, and one that the server closes completes.
    retry({ delay: reconnectMs }),
    repeat({ delay: reconnectMs }),
    resync({ equals: (a, b) => a.size === b.size }),
    shareChanges(),
  );
  const best = (side: Level['side']): ObservableList<Level> =>
    asObservableList(
      levels.pipe(
        filter((level) => level.side === side),
        top(depth, side === 'bid' ? descending((level) => level.price) : ascending((level) => level.price)),
      ),
    );
  return { bids: best('bid'), asks: best('ask') };
}
