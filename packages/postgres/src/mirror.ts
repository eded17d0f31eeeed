import type { Client } from 'pg';
import { Drift } from './failures.js';
import type { Part } from './plan.js';
import { type Row, RowReader, type Texts } from './row-reader.js';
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
  /** By key, the texts from which a row's generated columns are computed. */
  private readonly inputs = new Map<unknown, Texts>();
  private drafts: Draft[] = [];
  private standing = new Map<string, Draft>();
  /** The keys of the cache's rows that the open transaction has removed or changed. */
  private gone = new Set<unknown>();

  constructor(
    readonly table: Table,
    parts: Part[],
  ) {
    this.readers = parts.map((part, i) => new RowReader(part, parts.length > 1 ? `${i} ` : ''));
  }

  /** Makes a row of the snapshot. */
  load(reader: RowReader, texts: Texts): Row {
    const row = reader.rowOf(texts);
    this.note(reader, texts, row, this.table.keyOf(row));
    return row;
  }

  /** An insert has no `before`, and a delete no `after`. */
  change(reader: RowReader, before: Texts | undefined, after: Texts | undefined): void {
    const previous = before && this.take(reader, before);
    if (!after) return;
    for (let i = 0; i < after.length; i++) {
      if (after[i] !== undefined || reader.generated.includes(i)) continue;
      after[i] = before?.[i] ?? previous?.texts[i];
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

  truncate(): void {
    this.drafts = [];
    this.standing = new Map();
    this.gone = new Set(this.table.cache.keys());
    this.oddKeys.clear();
    this.inputs.clear();
  }

  get needsGenerating(): boolean {
    return this.drafts.length > 0 && this.readers.some(({ generated }) => generated.length > 0);
  }

  async generate(client: Client): Promise<void> {
    for (const reader of this.readers) {
      const rows = this.drafts
        .filter((it) => it.reader === reader && it.isStanding)
        .map(({ texts }) => texts);
      for (let done = 0; reader.generated.length > 0 && done < rows.length; done += 1000)
        await reader.generate(client, rows.slice(done, done + 1000));
    }
  }

  /** Call it in a transaction, which takes it back if it throws. */
  commit(): void {
    const { drafts, gone } = this;
    const { cache } = this.table;
    if (drafts.length === 0 && gone.size === 0) return;
    [this.drafts, this.standing, this.gone] = [[], new Map(), new Set()];
    for (const { reader, texts, base, isStanding } of drafts) {
      if (!isStanding) continue;
      const row = reader.rowOf(texts, base);
      const key = this.table.keyOf(row);
      if (!gone.delete(key) && cache.has(key)) throw this.table.keyedTwice(key);
      this.note(reader, texts, row, key);
      cache.addOrUpdate(row);
    }
    for (const key of gone) cache.remove(key);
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
    const inputs = this.inputs.get(key) ?? [];
    oddKeys.delete(id);
    this.inputs.delete(key);
    return { texts: inputs, base };
  }

  private evidentKeyOf(reader: RowReader, texts: Texts): unknown {
    return reader.part.identity === 'full' ? this.table.keyOf(reader.rowOf(texts)) : reader.usualKeyOf(texts);
  }

  private note(reader: RowReader, texts: Texts, row: Row, key: unknown): void {
    const { part, names, identity, generated, inputs } = reader;
    // A key may be made of a generated column, which no change has.
    const isEvident = part.identity === 'full' ? generated.length === 0 : key === row[names[identity[0]]];
    if (!isEvident) this.oddKeys.set(reader.idOf(texts), key);
    if (inputs.length > 0)
      this.inputs.set(
        key,
        texts.map((text, i) => (inputs.includes(i) ? text : undefined)),
      );
  }
}
