import { type LoadRequest, type Store, type StoreStorage, createStore } from 'deltaset/store';

export type Order = { id: number; version: number; note: string; draftId?: number };
export type Shop = Store<{ orders: Order }, { orders: number }>;

export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export async function fetchJson<Result>(url: string | URL, init?: RequestInit): Promise<Result> {
  // `fetch` rejects only if there is no answer, and an answer that breaks off is as good as none.
  const noAnswer = (error: Error): never => {
    throw new HttpError(0, error.message);
  };
  const response = await fetch(url, init).catch(noAnswer);
  const text = await response.text().catch(noAnswer);
  if (!response.ok) throw new HttpError(response.status, text);
  return JSON.parse(text || 'null');
}

/** No answer, a timeout, too many requests or a fault of the server. Any other status is a refusal. */
export const isTemporary = (error: unknown): boolean =>
  error instanceof HttpError && ([0, 408, 429].includes(error.status) || error.status >= 500);

export function openShop(api: string, storage?: StoreStorage): Shop {
  return createStore({
    tables: {
      orders: {
        keyOf: (order: Order) => order.id,
        versionOf: (order) => order.version,
        addedAs: (order) => order.draftId,
        load({ cursor, since, signal }: LoadRequest<number, number>) {
          const url = new URL(`${api}/orders`);
          if (cursor !== undefined) url.searchParams.set('after', `${cursor}`);
          if (since !== undefined) url.searchParams.set('since', `${since}`);
          return fetchJson(url, { signal });
        },
      },
    },
    save: (changes, { id, signal }) =>
      fetchJson(`${api}/changes`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json', 'Idempotency-Key': id },
        body: JSON.stringify(changes),
        signal,
      }),
    retry: isTemporary,
    storage,
  });
}
