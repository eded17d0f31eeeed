/// <reference lib="esnext.disposable" preserve="true" />
import { HISTORY, WriteHistory, describeValue } from 'deltaset';
import { type AnyOptions, RunningStore } from './running-store.js';
import type { Store, StoreOptions } from './store-types.js';

const OPTIONS = ['tables', 'save', 'retry', 'onError', 'minDelayMs', 'maxDelayMs', 'storage'];
const TABLE_OPTIONS = ['keyOf', 'versionOf', 'load', 'lazy', 'freshMs', 'references', 'addedAs'];

/**
 * Tables that load and save through your own functions. A write shows at once, and stays until the server has it or refuses
 * it. Loads, answers and pushes may arrive in any order. `dispose` it when done.
 *
 * Cost: O(1) a row that is loaded, pushed or written. A table takes about the memory of a cache.
 * @example
 * const shop = createStore({
 *   tables: { orders: { keyOf: (order: Order) => order.id, load: ({ signal }) => api.orders(signal) } },
 *   save: (changes, { id }) => api.save(id, changes),
 * });
 * await shop.tables.orders.patch(7, { status: 'paid' });
 */
export function createStore<Rows, Keys>(options: StoreOptions<Rows, Keys>): Store<Rows, Keys>;
export function createStore(options: AnyOptions): Store<Record<string, unknown>, Record<string, unknown>> {
  checkOptions(options);
  const running = new RunningStore(options);
  const dispose = (): void => running.dispose();
  const store = {
    tables: Object.fromEntries(Array.from(running.tables, ([name, table]) => [name, table.toTable()])),
    edit(action: () => void) {
      running.check('store.edit', true);
      if (typeof action !== 'function' || Reflect.get(action, Symbol.toStringTag) === 'AsyncFunction')
        throw new TypeError(
          'store.edit(action): action must be a function that is not async; await first, then edit',
        );
      return running.writer.edit(() => action()).done;
    },
    receive: (news: unknown) => running.receive(news),
    clear: () => running.clear(),
    dispose,
    [Symbol.dispose]: dispose,
  };
  const history = (limit: number): WriteHistory =>
    new WriteHistory(running.writer, (table) => running.tableOf(table).editor, limit, true);
  return Object.defineProperty(store, HISTORY, { value: history }) as never;
}

function checkOptions(options: AnyOptions): void {
  checkNames('createStore', options, OPTIONS);
  const { tables, storage } = options;
  if (Object(tables) !== tables)
    throw new TypeError(
      `createStore: tables must be an object of tables by name, got ${describeValue(tables)}`,
    );
  for (const name of ['save', 'onError'] as const)
    checkType('createStore', name, options[name], 'function', true);
  for (const name of storage === undefined ? [] : (['list', 'get', 'commit', 'clear'] as const))
    checkType('createStore', `storage.${name}`, storage?.[name], 'function', false);
  for (const [name, table] of Object.entries(tables)) {
    const call = `createStore: the table ${name}`;
    checkNames(call, table, TABLE_OPTIONS);
    for (const each of ['keyOf', 'load'] as const) checkType(call, each, table[each], 'function', false);
    for (const each of ['versionOf', 'addedAs'] as const)
      checkType(call, each, table[each], 'function', true);
    checkType(call, 'lazy', table.lazy, 'boolean', true);
    checkType(call, 'freshMs', table.freshMs, 'number', true);
    for (const [field, target] of Object.entries(table.references ?? {}))
      if (!Object.hasOwn(tables, target!))
        throw new TypeError(`${call}: references.${field} must name a table, got ${describeValue(target)}`);
  }
}

function checkNames(call: string, options: object, known: readonly string[]): void {
  if (Object(options) !== options)
    throw new TypeError(`${call}: expected options, got ${describeValue(options)}`);
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new TypeError(`${call}: there is no option ${unknown}; there are ${known.join(', ')}`);
}

function checkType(call: string, name: string, value: unknown, type: string, isOptional: boolean): void {
  if (typeof value !== type && !(isOptional && value === undefined))
    throw new TypeError(`${call}: ${name} must be a ${type}, got ${describeValue(value)}`);
}
