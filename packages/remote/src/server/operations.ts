import type { CacheChange, ListChange } from 'deltaset';
import type { Operation } from '../wire/protocol.js';

/**
 * Changes as the protocol has them, and the keys and items that they take in turn. A client holds copies of items, so a
 * refresh is sent as a replace.
 * @param sent Gives what is sent for an item.
 */
export function operationsOf<T>(
  changes: readonly (ListChange<T> | CacheChange<T, unknown>)[],
  sent: (item: T) => unknown,
): { operations: Operation[]; data: unknown[] } {
  const data: unknown[] = [];

  function ofList(change: ListChange<T>): Operation {
    const { reason, index } = change;
    if (change.reason === 'move') return ['move', index, change.previousIndex];
    const items = 'items' in change ? change.items : [change.item];
    if (reason === 'remove' || reason === 'removeRange' || reason === 'clear')
      return ['remove', index, items.length];
    for (const item of items) data.push(sent(item));
    return reason === 'add' || reason === 'addRange' ? ['add', index, items.length] : ['replace', index];
  }

  function ofCache({ reason, key, item }: CacheChange<T, unknown>): Operation {
    data.push(key);
    if (reason !== 'remove') data.push(sent(item));
    return [reason === 'refresh' ? 'replace' : reason];
  }

  return { operations: changes.map((change) => ('key' in change ? ofCache(change) : ofList(change))), data };
}

export function checkKey(key: unknown): void {
  if (Object(key) === key || typeof key === 'symbol')
    throw new TypeError('A key of a remote view cannot be an object or a symbol; use compositeKey');
}
