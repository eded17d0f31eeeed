import { ABSENT, type Absent } from '../../changes/check-change.js';
import type { WindowFields } from '../../changes/window-fields.js';
import { type Lent, scheduler } from '../../propagation/scheduler.js';
import type { Vertex } from '../../propagation/vertex.js';
import { Column, type RowId } from '../../structures/column.js';
import { Keys } from '../../structures/keys.js';
import { Members } from '../../structures/members.js';
import { Delta, type Mark } from '../passed/delta.js';
import { NumberedRows } from '../passed/numbered-rows.js';

/** Rows that something writes and others read, and what has happened to them in this wave. */
export abstract class Output<T> implements Lent {
  readonly rows: NumberedRows<T>;
  protected readonly delta: Delta<T>;
  /**
   * Whether changes are recorded. Until the first delta, which is all rows, there is no one to tell of them. An owner
   * that has no readers may switch it off, and then calls `release` after an edit, and not `publish`.
   */
  started = false;

  constructor() {
    const members = new Members();
    this.rows = new NumberedRows(members, new Column<T>(), new Keys(members));
    this.delta = new Delta(this.rows);
  }

  /** What has changed, for a reader who calls `release` when done with it. */
  seal(): Delta<T> {
    if (this.started) return this.delta;
    const initial = new Delta(this.rows, true);
    initial.changeSet = this.delta.changeSet;
    this.started = true;
    this.release();
    return initial;
  }

  /** What has changed, if anything, for operators to read in this wave. */
  publish(): Delta<T> | undefined {
    const delta = this.seal();
    if (delta.initial) return delta;
    if (delta.isBlank) return undefined;
    scheduler.releaseAfterWave(this);
    if (delta.updates) scheduler.refreshes.note(delta);
    return delta.isDeferred || delta.length > 0 || delta.changeSet || delta.hasWindowNews ? delta : undefined;
  }

  emitTo(vertex: Vertex): void {
    const delta = this.publish();
    if (!delta) return;
    // A row that is marked as moved may turn out to stand where it stood.
    const isDescribed = vertex.reads !== 'rows' && this.rows.kind === 'list';
    if (!isDescribed || delta.unpack().changes.length > 0 || delta.initial || delta.hasWindowNews)
      vertex.emit(delta);
  }

  release(): void {
    if (this.delta.removes) this.rows.members.trim();
    this.delta.clear();
  }

  /** For rows that stand for those of a window, one for one. */
  keepWindow(fields: WindowFields | undefined, hasNews: boolean): void {
    this.rows.window = fields?.window;
    this.rows.finder = fields?.finder;
    this.delta.shift = fields?.shift ?? 0;
    this.delta.hasWindowNews = hasNews;
  }

  /** Notes a change of a row that has had none in this edit. */
  protected note(row: RowId, mark: Mark, old: T | Absent = ABSENT): void {
    if (this.started) this.delta.push(row, mark, old);
  }
}
