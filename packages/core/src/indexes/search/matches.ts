import type { RowId } from '../../structures/column.js';
import { type Bits, type RowSet, countBits, intersectionOf, listBits } from '../columns/bits.js';
import type { RowSpace } from '../columns/field.js';
import type { SparseBits } from '../columns/sparse-bits.js';
import type { CompiledClause } from './compiled-clause.js';
import type { ConditionCache } from './condition-cache.js';
import type { Lookup } from './condition.js';

/** Testing rows one by one costs about this many times, for each, what a pass over a column does. */
export const ROW_COST = 40;

/** The rows that pass a clause now: a few as a list, and many as bits. */
export class Matches implements RowSet {
  readonly count: number;
  readonly bits: Bits | undefined = undefined;
  private listed: RowId[] | Int32Array | undefined = undefined;

  /**
   * @param among The only rows that may match; by default all. The clause is tested on no others.
   * @param cache Has the rows of some conditions. With `fillsCache`, it gets those of the others.
   */
  constructor(
    compiled: CompiledClause,
    space: RowSpace,
    among?: SparseBits,
    cache?: ConditionCache,
    fillsCache = false,
  ) {
    const { condition } = compiled;
    const isFew = (rows: number): boolean => ROW_COST * rows <= space.size;
    // An estimate costs a look-up for each value, so it is not worth making for fewer rows than that.
    const lookup = among && among.size <= compiled.valueCount ? undefined : condition.lookup?.(Infinity);
    if (lookup && isFew(lookup.rows) && lookup.rows <= (among?.size ?? Infinity)) {
      const [first, second] = compiled.conjuncts;
      const isAllItAsks = first.clause.type === 'in' && !second;
      const candidates = among ? candidatesOf(lookup).filter((row) => among.has(row)) : candidatesOf(lookup);
      this.listed = isAllItAsks ? candidates : candidates.filter((row) => condition.test(row));
    } else if (among && isFew(among.size)) {
      this.listed = among.toArray().filter((row) => condition.test(row));
    } else {
      const known: Bits[] = [];
      const adds = fillsCache && compiled.isCacheable;
      const unknown = compiled.conjuncts.filter((conjunct) => {
        if (!cache) return true;
        const bits = cache.get(conjunct, among) ?? (adds && cache.add(compiled, conjunct, among));
        if (bits) known.push(bits);
        return !bits;
      });
      this.bits = intersectionOf(known) ?? (among ? among.toBits(space.capacity) : space.present.slice());
      compiled.filter(this.bits, unknown);
    }
    this.count = this.listed?.length ?? countBits(this.bits!);
  }

  /** In any order. Several views may read it, so none may change it. */
  get rows(): ArrayLike<RowId> & Iterable<RowId> {
    return (this.listed ??= listBits(this.bits!, this.count));
  }
}

function candidatesOf({ equalities }: Lookup): RowId[] {
  const rows: RowId[] = [];
  for (const { field, values } of equalities) {
    const { dictionary } = field;
    for (const entry of new Set(values.flatMap((value) => dictionary.entriesWith(value))))
      dictionary.collect(entry, rows);
  }
  return equalities.length > 1 ? [...new Set(rows)] : rows;
}
