/**
 * Records to add and to remove, all together or not at all.
 * @example
 * const change: StorageChange = { add: [{ area: 'writes', value }], remove: [3, 4] };
 */
export interface StorageChange {
  readonly add: readonly { readonly area: string; readonly value: unknown }[];
  readonly remove: readonly number[];
}

/**
 * A line to the other stores on the same storage, as in other tabs.
 * @example
 * const channel: StorageChannel = { send: (message) => port.postMessage(message), close: () => port.close() };
 */
export interface StorageChannel {
  /** Sends plain data to all the others. */
  send(message: unknown): void;
  close(): void;
}

/**
 * Where a store keeps its rows and pending writes: numbered records, which never change, in named areas. Calls must take effect
 * in the order in which they are made, and a value must come back as `structuredClone` would give it.
 * @example
 * const storage: StoreStorage = indexedDbStorage(`shop ${user.id}`, { version: 1 });
 */
export interface StoreStorage {
  /** Rows that were stored under another version are dropped. Pending writes never are. */
  readonly version?: number | string;
  /** The numbers of an area's records that are greater than `after`, ascending. */
  list(area: string, after: number): Promise<number[]>;
  /** The values of some records, all as they are at one moment. Undefined for one that has been removed. */
  get(numbers: readonly number[]): Promise<unknown[]>;
  /** Resolves with the numbers of the added records. Each is greater than any that was given before, in whatever area. */
  commit(change: StorageChange): Promise<number[]>;
  /** Removes all records, for signing out. */
  clear(): Promise<void>;
  /** Leave it out if only one store uses the storage at a time. */
  connect?(onMessage: (message: unknown) => void): StorageChannel;
}
