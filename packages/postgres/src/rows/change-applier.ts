import type { Part } from '../catalog/plan.js';
import { Drift } from '../failures.js';
import type { TimeSlicer } from '../time-slicer.js';
import { type Change, type Row, RowReader, type Texts } from './row-reader.js';
import type { FollowedTable } from './followed-table.js';

/**
 * A row that the database transaction being applied has written. `base` has the values that the stream did not send.
 */
interface Draft {
  readonly reader: RowReader;
  readonly texts: Texts;
  readonly base: Row | undefined;
  isStanding: boolean;
  /** Another draft with the same replica identity. Only REPLICA IDENTITY FULL allows such duplicates. */
  twin?: Draft | undefined;
}

/**
 * Applies a table's changes to its cache, from one snapshot on. During a database transaction, rows are tracked as
 * drafts under their replica identity. They get the application's keys only at its end, since those need not be unique
 * before that.
 */
export class ChangeApplier {
  readonly readers: RowReader[];
  /** By replica identity, the cache keys that differ from `usualKeyOf`. */
  private readonly oddKeys = new Map<string, unknown>();
  private drafts: Draft[] = [];
  private standing = new Map<string, Draft>();
  /** The keys of the cache's rows that the open transaction has removed or changed. */
  private gone = new Set<unknown>();
  /** How many of the drafts have been parsed into `rows`. */
  private settled = 0;
  private rows: Row[] = [];

  constructor(
    readonly table: FollowedTable,
    parts: Part[],
  ) {
    this.readers = parts.map((part, i) => new RowReader(part, parts.length > 1 ? `${i} ` : ''));
  }

  /** Takes a row of the snapshot. */
  load(reader: RowReader, texts: Texts): void {
    const row = reader.rowOf(texts);
    const key = this.table.keyOf(row);
    this.note(reader, texts, row, key);
    this.table.load(row, key);
  }

  change({ reader, before, after }: Change): void {
    if (!before && !after) return this.truncate();
    const previous = before && this.take(reader, before);
    if (!after) return;
    for (let i = 0; i < after.length; i++) {
      if (after[i] !== undefined) continue;
      after[i] = previous?.texts[i];
      if (after[i] === undefined && !previous?.base)
        throw new Drift(
          `a row has entered the filter of ${this.table.name} without a large value that it holds`,
        );
    }
    const id = reader.idOf(after);
    const draft = {
      reader,
      texts: after,
      base: previous?.base,
      isStanding: true,
      twin: this.standing.get(id),
    };
    this.drafts.push(draft);
    this.standing.set(id, draft);
  }

  /** Parses drafts into rows for one time slice. Returns whether all are parsed. */
  settle(slicer: TimeSlicer): boolean {
    const { drafts, rows } = this;
    while (this.settled < drafts.length) {
      const { reader, texts, base, isStanding } = drafts[this.settled++];
      if (!isStanding) continue;
      const row = reader.rowOf(texts, base);
      this.note(reader, texts, row, this.table.keyOf(row));
      if (rows.push(row) % 100 === 0 && slicer.isOver) return false;
    }
    return true;
  }

  /**
   * Writes the parsed rows to the cache. Call it after `settle`, inside `transaction`, so that an error rolls it back.
   */
  commit(): void {
    const { rows, gone } = this;
    const { cache } = this.table;
    if (this.drafts.length === 0 && gone.size === 0) return;
    [this.drafts, this.rows, this.settled, this.standing, this.gone] = [[], [], 0, new Map(), new Set()];
    for (const row of rows) {
      const key = cache.keyOf(row);
      if (!gone.delete(key) && cache.has(key)) throw this.table.keyedTwice(key);
      cache.addOrUpdate(row);
    }
    for (const key of gone) cache.remove(key);
  }

  private truncate(): void {
    this.drafts = [];
    this.standing = new Map();
    this.gone = new Set(this.table.cache.keys());
    this.oddKeys.clear();
  }

  private take(reader: RowReader, texts: Texts): Pick<Draft, 'texts' | 'base'> {
    const { oddKeys, gone } = this;
    const id = reader.idOf(texts);
    const draft = this.standing.get(id);
    if (draft) {
      draft.isStanding = false;
      if (draft.twin) this.standing.set(id, draft.twin);
      else this.standing.delete(id);
      return draft;
    }
    const key = oddKeys.get(id) ?? this.evidentKeyOf(reader, texts);
    const base = this.table.cache.get(key);
    if (!base || gone.size === gone.add(key).size)
      throw new Drift(`a change has come for a row of ${this.table.name} that was never sent`);
    oddKeys.delete(id);
    return { texts: [], base };
  }

  private evidentKeyOf(reader: RowReader, texts: Texts): unknown {
    return reader.part.identity === 'full' ? this.table.keyOf(reader.rowOf(texts)) : reader.usualKeyOf(texts);
  }

  private note(reader: RowReader, texts: Texts, row: Row, key: unknown): void {
    const { part, names, identity, generated } = reader;
    // The key may depend on a generated column, which the stream does not send.
    const isEvident = part.identity === 'full' ? generated.length === 0 : key === row[names[identity[0]]];
    if (!isEvident) this.oddKeys.set(reader.idOf(texts), key);
  }
}
