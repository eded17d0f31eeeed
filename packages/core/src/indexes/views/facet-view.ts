import { Tallies } from '../../operators/aggregating/tallies.js';
import type { RowId } from '../../structures/column.js';
import { type Bits, lowestIn } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import type { Clause } from '../queries/clause.js';
import { NUMBER, type Scalar, type Value, identityOf, isArray } from '../queries/values.js';
import { IndexView } from './index-view.js';

export interface FacetQuery {
  readonly name: string;
  readonly clause: Clause;
}

/** How many of the matches have each value of a field. */
export class FacetView<T> extends IndexView<T, FacetQuery> {
  private field!: Field;
  private readonly tallies = new Tallies();
  /** Whether a Date's key in the cache is its time. It is a BigInt where that might be taken for a number of the field. */
  private keysByTime = true;

  leave(row: RowId): void {
    this.count(this.field.cells.get(row), -1);
    this.wake();
  }

  enter(row: RowId): void {
    this.count(this.field.cells.get(row), 1);
    this.wake();
  }

  protected steer({ name, clause }: FacetQuery): void {
    this.field = this.table.fieldNamed(name);
    this.ask(clause);
    this.alsoRead([this.field]);
    this.interest.mask |= this.field.bit;
  }

  protected emit(): void {
    const keysByTime = (this.field.kinds & NUMBER) === 0;
    if (this.isStale || keysByTime !== this.keysByTime) {
      this.keysByTime = keysByTime;
      this.recount();
    }
    this.vertex.emitChanges('cache', this.tallies.take());
  }

  private recount(): void {
    const { field, matches } = this;
    this.tallies.reset();
    if (!matches.bits) {
      for (const row of matches.rows) this.count(field.cells.get(row), 1);
      return;
    }
    const { codes, entries } = field.dictionary;
    const counts = matches.count < this.table.rows.size && countCodes(matches.bits, codes, entries.length);
    for (const entry of entries) if (entry) this.count(entry.value, counts ? counts[entry.code] : entry.rows);
  }

  private count(value: Value, step: number): void {
    if (step === 0) return;
    if (!isArray(value)) return this.tallies.add(this.tallies.of(this.nameOf(value), value), step);
    for (const tally of new Set(value.map((each) => this.tallies.of(this.nameOf(each), each))))
      this.tallies.add(tally, step);
  }

  private nameOf(value: Scalar): unknown {
    return this.keysByTime && value instanceof Date ? value.getTime() : identityOf(value);
  }
}

function countCodes(bits: Bits, codes: Int32Array, length: number): Int32Array {
  const counts = new Int32Array(length);
  for (let word = 0; word < bits.length; word++)
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) counts[codes[lowestIn(word, rest)]]++;
  return counts;
}
