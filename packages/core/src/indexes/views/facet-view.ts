import { Tallies } from '../../operators/aggregating/tallies.js';
import { NO_ROW, type RowId } from '../../structures/column.js';
import { type Bits, lowestIn } from '../columns/bits.js';
import { FOR_EQUALITY, type Field } from '../columns/field.js';
import type { Clause } from '../queries/clause.js';
import { type Value, isArray } from '../queries/values.js';
import { IndexView } from './index-view.js';

export interface FacetQuery {
  readonly name: string;
  readonly clause: Clause;
}

/** How many of the matches have each value of a field. */
export class FacetView<T> extends IndexView<T, FacetQuery> {
  private field!: Field;
  /** An object's key in the cache is its hash, so that bytes and value types have a key that can be sent. */
  private readonly tallies = new Tallies((value, hash) => (typeof value === 'string' ? value : hash));

  leave(row: RowId): void {
    this.count(this.field.cells.get(row), -1);
    this.wake();
  }

  enter(row: RowId): void {
    this.count(this.field.cells.get(row), 1);
    this.wake();
  }

  protected setQuery({ name, clause }: FacetQuery): void {
    const field = (this.field = this.table.fieldNamed(name));
    this.setClause(clause);
    this.route.alsoRead([{ field, needs: FOR_EQUALITY }], field.bit);
  }

  protected emit(): void {
    if (this.isStale) this.recount();
    this.vertex.emitChanges('cache', this.tallies.take());
  }

  private recount(): void {
    const { field, matches, scope } = this;
    const { rows } = this.table;
    this.tallies.reset();
    if (!matches.bits) {
      for (const row of scope.inStableOrder([...matches.rows])) this.count(field.cells.get(row), 1);
      return;
    }
    const { codes, entries } = field.dictionary;
    if (!scope.members) {
      const counts = matches.count < rows.size && countCodes(matches.bits, codes, entries.length);
      for (const entry of entries)
        if (entry) this.count(entry.value, counts ? counts[entry.code] : entry.rows);
      return;
    }
    // The dictionary's values, and their order, come from anyone's rows. So each value is taken from its earliest match.
    const counts = countCodes(matches.bits, codes, entries.length);
    const earliest = new Int32Array(entries.length).fill(NO_ROW);
    for (const row of matches.rows) {
      const code = codes[row];
      if (earliest[code] === NO_ROW || rows.members.compare(row, earliest[code]) < 0) earliest[code] = row;
    }
    for (const row of rows.inArrivalOrder([...earliest.filter((row) => row !== NO_ROW)]))
      this.count(field.cells.get(row), counts[codes[row]]);
  }

  private count(value: Value, step: number): void {
    const { tallies } = this;
    if (step === 0) return;
    if (!isArray(value)) return tallies.add(tallies.of(value), step);
    for (const tally of new Set(value.map((each) => tallies.of(each)))) tallies.add(tally, step);
  }
}

function countCodes(bits: Bits, codes: Int32Array, length: number): Int32Array {
  const counts = new Int32Array(length);
  for (let word = 0; word < bits.length; word++)
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) counts[codes[lowestIn(word, rest)]]++;
  return counts;
}
