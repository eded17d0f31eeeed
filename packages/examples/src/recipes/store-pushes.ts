import type { Shop } from './store-over-fetch.js';

/** Takes in a server's events until the returned function is called. */
export function followPushes(shop: Shop, url: string, reconnectMs = 3000): () => void {
  let events: EventSource;
  let timer: ReturnType<typeof setTimeout>;

  function connect(): void {
    events = new EventSource(url);
    // What happened while there was no connection was not pushed, so each connection begins with a load.
    events.onopen = () => void shop.tables.orders.refresh();
    events.onmessage = ({ data }) => shop.receive(JSON.parse(data));
    // An EventSource gives up for good on an answer such as 502, so this reconnects in its place.
    events.onerror = () => {
      events.close();
      timer = setTimeout(connect, reconnectMs);
    };
  }

  connect();
  return () => {
    clearTimeout(timer);
    events.close();
  };
}
