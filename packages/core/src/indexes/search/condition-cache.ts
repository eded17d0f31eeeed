import type { RowId } from '../../structures/column.js';
import { type Bits, hasBit } from '../columns/bits.js';
import type { RowSpace } from '../columns/field.js';
import type { SparseBits } from '../columns/sparse-bits.js';
import { type Clause, isAlike } from '../queries/clause.js';
import type { CompiledClause, Conjunct } from './compiled-clause.js';
import { type RowChanges, changesOfRows } from './row-changes.js';

/** Each takes a bit for every row of the index. The one that was used longest ago makes room. */
export const MOST_CACHED = 24;
/** Once this share of the rows has been edited, a new pass is as cheap as testing them one by one. */
const MOST_EDITED = 1 / 32;

interface Entry {
  readonly hash: number;
  readonly clause: Clause;
  /** The rows of a `within`, which alone have been tested; undefined for all rows. */
  readonly among: SparseBits | undefined;
  readonly bits: Bits;
  /** How many of the edited rows it has tested again. */
  patched: number;
}

/**
 * The rows that pass the conditions of recent totals, as bits. The views of a dashboard share most of their conditions,
 * and a drag changes one: so each is run once for all views, and the others not at all. An edit only notes its row, which
 * an entry tests again when it is next used.
 */
export class ConditionCache {
  /** The most recently used comes last. */
  private entries: Entry[] = [];
  private edited: RowId[] = [];

  constructor(private readonly space: RowSpace) {}

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  /** The rows that pass, if they are known. The caller must not change them. */
  get(conjunct: Conjunct, among: SparseBits | undefined): Bits | undefined {
    const { entries, space } = this;
    const position = entries.findIndex(
      (entry) =>
        entry.among === among && entry.hash === conjunct.hash && isAlike(entry.clause, conjunct.clause),
    );
    if (position < 0) return undefined;
    const [entry] = entries.splice(position, 1);
    if (entry.bits.length !== space.present.length) return undefined;
    for (; entry.patched < this.edited.length; entry.patched++) {
      const row = this.edited[entry.patched];
      const passes = (among ? among.has(row) : hasBit(space.present, row)) && conjunct.condition.test(row);
      if (passes !== hasBit(entry.bits, row)) entry.bits[row >> 5] ^= 1 << row;
    }
    entries.push(entry);
    return entry.bits;
  }

  /** Runs a condition, and keeps its rows. */
  add(compiled: CompiledClause, conjunct: Conjunct, among: SparseBits | undefined): Bits {
    const { entries, space } = this;
    const bits = among ? among.toBits(space.capacity) : space.present.slice();
    compiled.filter(bits, [conjunct]);
    if (entries.length === MOST_CACHED) entries.shift();
    entries.push({ hash: conjunct.hash, clause: conjunct.clause, among, bits, patched: this.edited.length });
    return bits;
  }

  /** The changes from the rows of one clause to those of another, if it has all conditions of the first. */
  changes(
    before: CompiledClause,
    after: CompiledClause,
    among: SparseBits | undefined,
  ): RowChanges | undefined {
    const old = before.conjuncts.flatMap((conjunct) => this.get(conjunct, among) ?? []);
    if (old.length < before.conjuncts.length || !after.isCacheable) return undefined;
    const next = after.conjuncts.map(
      (conjunct) => this.get(conjunct, among) ?? this.add(after, conjunct, among),
    );
    return changesOfRows(old, next, () => among?.toBits(this.space.capacity) ?? this.space.present);
  }

  noteEdit(row: RowId): void {
    if (this.entries.length > 0 && this.edited.push(row) > MOST_EDITED * this.space.size) this.clear();
  }

  clear(): void {
    this.entries = [];
    this.edited = [];
  }
}
