import type { Part } from '../catalog/plan.js';
import { Drift } from '../failures.js';
import type { Turns } from '../turns.js';
import { type Change, type Row, RowReader, type Texts } from './row-reader.js';
import type { Table } from './table.js';

/** A row that the open transaction has written. `base` has the values that were not sent. */
interface Draft {
  readonly reader: RowReader;
  readonly texts: Texts;
  readonly base: Row | undefined;
  isStanding: boolean;
  /** Another that stands under the same identity, which only a full identity allows. */
  twin?: Draft | undefined;
}

/**
 * Keeps a cache equal to a table, from one snapshot on. A transaction's changes are drafted by the table's own identity,
 * and keyed only at its end, since keys need not be unique before that.
 */
export class Mirror {
  readonly readers: RowReader[];
  /** By identity, the keys that are not the usual one. */
  private readonly oddKeys = new Map<string, unknown>();
  private drafts: Draft[] = [];
  private standing = new Map<string, Draft>();
  /** The keys of the cache's rows that the open transaction has removed or changed. */
  private gone = new Set<unknown>();
  /** How many drafts have been made into `rows`. */
  private settled = 0;
  private rows: Row[] = [];

  constructor(
    readonly table: Table,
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

  /** Makes rows of the drafts, for the length of a turn. Says whether all are made. */
  settle(turns: Turns): boolean {
    const { drafts, rows } = this;
    while (this.settled < drafts.length) {
      const { reader, texts, base, isStanding } = drafts[this.settled++];
      if (!isStanding) continue;
      const row = reader.rowOf(texts, base);
      this.note(reader, texts, row, this.table.keyOf(row));
      if (rows.push(row) % 100 === 0 && turns.isOver) return false;
    }
    return true;
  }

  /** Call it when all is settled, in a transaction, which takes it back if it throws. */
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
    // A key may be made of a generated column, which no change has.
    const isEvident = part.identity === 'full' ? generated.length === 0 : key === row[names[identity[0]]];
    if (!isEvident) this.oddKeys.set(reader.idOf(texts), key);
  }
}
