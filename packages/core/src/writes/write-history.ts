/// <reference lib="esnext.disposable" preserve="true" />
import { BehaviorSubject, type Observable, distinctUntilChanged, map } from 'rxjs';
import { scheduler } from '../propagation/scheduler.js';
import type { UndoHistory } from '../sources/undo-history.js';
import { hasSameContent } from '../values/same-content.js';
import { ownField, pickFields } from './lay-over.js';
import type { TableEditor } from './table-editor.js';
import type { TableStep, TableWrite, WriteTable } from './write-table.js';
import type { WriteObserver, Writer } from './writer.js';

/**
 * Undo and redo of the user's own writes. Undoing a write is a new write, which puts back each value that is still the
 * one that the user wrote. Redoing is undoing that. A write that is refused leaves the history.
 *
 * Cost: that of the write, to record, undo or redo it.
 * @example
 * const history = new WriteHistory(writer, (table) => editors.get(table), 100, false);
 */
export class WriteHistory implements UndoHistory, WriteObserver {
  readonly canUndo: Observable<boolean>;
  readonly canRedo: Observable<boolean>;
  private done: TableWrite[] = [];
  private undone: TableWrite[] = [];
  /** For a write that reverses another: that one, and the stack that it goes back to if this one is refused. */
  private readonly reversed = new WeakMap<TableWrite, { write: TableWrite; stack: 'done' | 'undone' }>();
  private readonly changes = new BehaviorSubject<void>(undefined);

  /** @param seesAllRows Whether a row that does not show is known to be gone. */
  constructor(
    private readonly writer: Writer,
    private readonly editorOf: (table: WriteTable) => TableEditor,
    private readonly limit: number,
    private readonly seesAllRows: boolean,
  ) {
    const hasAny = (stack: 'done' | 'undone'): Observable<boolean> =>
      this.changes.pipe(
        map(() => this.topOf(stack) !== undefined),
        distinctUntilChanged(),
      );
    [this.canUndo, this.canRedo] = [hasAny('done'), hasAny('undone')];
    writer.observers.add(this);
  }

  undo(): boolean {
    return this.reverse('done', 'undone');
  }

  redo(): boolean {
    return this.reverse('undone', 'done');
  }

  clear(): void {
    [this.done, this.undone] = [[], []];
    this.changes.next();
  }

  dispose(): void {
    this.writer.observers.delete(this);
    this.clear();
    this.changes.complete();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  made(write: TableWrite): void {
    if (write.steps.length === 0 || this.reversed.has(write)) return;
    const { undone } = this;
    this.undone = [];
    scheduler.onRollback(() => (this.undone = undone));
    this.push('done', write);
  }

  ended(writes: readonly TableWrite[]): void {
    for (const write of writes) {
      const original = this.reversed.get(write);
      if (original && write.state === 'refused') this[original.stack].push(original.write);
      this.reversed.delete(write);
    }
    this.changes.next();
  }

  private reverse(from: 'done' | 'undone', to: 'done' | 'undone'): boolean {
    if (!this.writer.observers.has(this)) throw new Error('Cannot use an undo history after dispose()');
    const original = this.topOf(from);
    if (!original) return false;
    this.writer.edit((write) => {
      this.reversed.set(write, { write: this[from].pop()!, stack: from });
      scheduler.onRollback(() => this[from].push(original));
      for (const step of [...original.steps].reverse()) this.reverseStep(step);
      this.push(to, write);
    });
    return true;
  }

  private reverseStep({ table, change, before }: TableStep): void {
    const [editor, key] = [this.editorOf(table), table.resolve(change.key)];
    const shown = table.shownRow(key);
    if (change.type === 'remove') return void (before && !shown && editor.add(before));
    if (!shown && this.seesAllRows) return;
    if (change.type === 'add') return void (before ? editor.add(before) : editor.remove('undo()', key));
    const isStillOurs = (name: string): boolean =>
      !shown || hasSameContent(ownField(shown, name), change.fields[name]);
    const names = Object.keys(before ?? {}).filter(isStillOurs);
    if (names.length > 0) void editor.patch(key, pickFields(before!, names));
  }

  private push(stack: 'done' | 'undone', write: TableWrite): void {
    if (this[stack].push(write) > this.limit) this[stack].shift();
    // A write that is rolled back is dropped, and so passed over. Subscribers hear when its transaction is over.
    scheduler.addOrigin({ deliver: () => scheduler.afterRound(() => this.changes.next()) });
  }

  private topOf(name: 'done' | 'undone'): TableWrite | undefined {
    const stack = this[name];
    const isVoid = ({ state, steps }: TableWrite): boolean =>
      state === 'refused' || state === 'dropped' || steps.length === 0;
    while (stack.length > 0 && isVoid(stack.at(-1)!)) stack.pop();
    return stack.at(-1);
  }
}
