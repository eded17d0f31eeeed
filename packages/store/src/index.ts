// deltaset/store loads and saves rows through an application's own functions. Loads, answers and pushes may arrive in any
// order: rows/ decides which of them counts. loading/ runs the loads, and storage/ lets rows and writes outlive the page.
/**
 * Tables that load and save over any API, with writes that show at once, and storage for working offline.
 * @module deltaset/store
 */
export { createStore } from './create-store.js';
export { type IndexedDbOptions, indexedDbStorage } from './storage/indexed-db-storage.js';
export type { StorageChange, StorageChannel, StoreStorage } from './storage/store-storage.js';
export type {
  LoadRequest,
  LoadResult,
  LoadStatus,
  SaveResult,
  Store,
  StoreChange,
  StoreNews,
  StoreOptions,
  Subset,
  Table,
  TableOptions,
} from './store-types.js';
