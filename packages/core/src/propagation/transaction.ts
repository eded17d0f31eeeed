import { checkFunction, isPromise } from '../changes/arguments.js';
import { scheduler } from './scheduler.js';

/**
 * Makes one edit of everything that `action` does to any sources and control streams: each subscriber gets
 * at most one changeset, when the outermost transaction ends. If `action` throws, the sources are put back
 * and the error is rethrown. Control streams cannot be put back, so views follow their new values.
 *
 * Cost: O(1), and the cost of the edits again if they are rolled back.
 * @example
 * transaction(() => {
 *   inbox.remove(mail.id);
 *   archive.addOrUpdate(mail);
 * });
 */
export function transaction<R>(action: () => R): R {
  checkSynchronous('transaction(action)', action);
  return scheduler.transact(() => {
    const result = action();
    // The promise of a write is no sign that more edits would come later.
    if (isPromise(result) && !('isWrite' in result)) throw notSynchronous('edit or transaction');
    return result;
  });
}

/** Refuses an `async` function before any of it runs. */
export function checkSynchronous(call: string, action: unknown): void {
  checkFunction(call, 'the callback', action);
  if ((action as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction') {
    throw notSynchronous(call);
  }
}

function notSynchronous(call: string): TypeError {
  return new TypeError(`${call}: the callback must not be async or return a Promise; await first, then edit`);
}
