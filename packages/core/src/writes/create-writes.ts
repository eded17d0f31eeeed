import { checkFunction, checkOptions, describe } from '../changes/arguments.js';
import { warn } from '../changes/warnings.js';
import { checkSynchronous } from '../propagation/transaction.js';
import { HISTORY } from '../sources/undo-history.js';
import { layingOver } from './laying-over.js';
import { OVERLAY } from './overlay-of.js';
import { Retries } from './retries.js';
import { TableEditor } from './table-editor.js';
import { WriteHistory } from './write-history.js';
import { type TableWrite, WriteTable } from './write-table.js';
import type { Saving, Writes, WritesOptions } from './write-types.js';
import type { Fields } from './write.js';
import { Writer } from './writer.js';

/**
 * Writes that show at once, and stay until the confirmed rows have them or they are refused. Those that share a key are
 * saved one after the other, and others side by side. `withWrites` lays them over a stream.
 *
 * Cost: O(1) a change, amortised.
 * @example
 * const writes = createWrites({ keyOf: (issue: Issue) => issue.id, save: (changes) => remote.call('save', changes) });
 * await writes.update(issue, (draft) => { draft.status = 'done'; });
 */
export function createWrites<T extends object, K>(options: WritesOptions<T, K>): Writes<T, K>;
export function createWrites(options: WritesOptions<Fields, unknown>): Writes<Fields, unknown> {
  const names = ['keyOf', 'save', 'onError', 'addedAs', 'retry', 'minDelayMs', 'maxDelayMs'] as const;
  const {
    keyOf,
    save,
    addedAs,
    onError = warnOfRefusal,
  } = checkOptions('createWrites', options ?? {}, names);
  for (const [name, value] of Object.entries({ keyOf, save, onError, addedAs: addedAs ?? keyOf }))
    checkFunction('createWrites', name, value);

  const table = new WriteTable(undefined, keyOf, addedAs);
  const writer: Writer = new Writer({
    retries: new Retries('createWrites', options),
    save: (write) => save(write.changes, savingOf(write)),
    report: (error, write) => onError(error, write.changes),
  });
  const editor = new TableEditor('writes', writer, table);

  const savingOf = (write: TableWrite): Saving<unknown> => ({
    id: write.id,
    confirm(edit = () => {}) {
      checkSynchronous('confirm(edit)', edit);
      if (write.isOver) throw new Error('confirm(edit): the write has been settled already');
      writer.confirm(write, edit);
    },
    rekey: (from, to) => writer.rekey(table, from, to, write),
  });

  let openEdits = 0;
  function keyOfItem(call: string, item: Fields): unknown {
    if (item !== undefined || openEdits === 0) return editor.keyOfItem(call, item);
    throw new TypeError(
      `${call}: expected an item, got undefined. A view shows the writes of an edit only when that has ended: pass the item that you have added, or use patch`,
    );
  }

  const writes: Writes<Fields, unknown> = {
    update(item, recipe) {
      const call = 'writes.update(item, recipe)';
      return editor.update(call, keyOfItem(call, item), recipe, item);
    },
    patch: (key, fields) => editor.patch(key, fields),
    add: (item) => editor.add(item),
    remove: (item) => editor.remove('writes.remove(item)', keyOfItem('writes.remove(item)', item), item),
    edit(action) {
      checkSynchronous('writes.edit(action)', action);
      openEdits++;
      try {
        return writer.edit(() => action()).done;
      } finally {
        openEdits--;
      }
    },
    pending: table.pending,
    refused: table.refused,
    dismiss: (key) => void table.refusals.remove(key),
  };
  return Object.defineProperties(writes, {
    [OVERLAY]: { value: layingOver(writer, table) },
    [HISTORY]: { value: (limit: number) => new WriteHistory(writer, () => editor, limit, false) },
  });
}

function warnOfRefusal(error: unknown): void {
  const why = error instanceof Error ? error.message : describe(error);
  warn(`createWrites: a write was refused: ${why}. To handle that, pass onError`);
}
