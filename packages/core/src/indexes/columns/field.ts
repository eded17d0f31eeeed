import type { OrderOptions } from '../../operators/sorting/key-order.js';
import type { Column, RowId } from '../../structures/column.js';
import {
  ARRAY,
  BIG,
  OBJECT,
  type Scalar,
  TEXT,
  type Value,
  anyOf,
  isArray,
  isValueType,
  kindOf,
  valueOf,
} from '../queries/values.js';
import type { Aid } from './aid.js';
import { type Bits, lowestIn } from './bits.js';
import { Cells, nulls } from './cells.js';
import { Dictionary } from './dictionary.js';
import { Hints } from './hints.js';
import { Signatures } from './signatures.js';

const SAMPLE = 500;

/** The rows that a field has values for. */
export interface Extent {
  readonly present: Bits;
  readonly size: number;
  readonly capacity: number;
}

/** What one field's function has given for each row, and the aids that queries have needed so far. */
export class Field {
  cells: Cells;
  /** The kinds of value that it has held. */
  kinds = 0;
  /** True once an answer has depended on its order. */
  isOrdered = false;
  signatures: Signatures | undefined = undefined;
  private codes: Dictionary | undefined = undefined;
  /** True once something has needed the dictionary however large it is. */
  private keepsCodes = false;
  private equalities = 0;
  private readonly orders = new Map<number, Hints>();
  private aids: Aid[] = [];

  /** @param bit Stands for it in a mask of fields. Several may share one. */
  constructor(
    readonly name: string,
    readonly bit: number,
    readonly options: OrderOptions<never>,
    private readonly extent: Extent,
  ) {
    this.cells = new Cells(extent.capacity);
  }

  get dictionary(): Dictionary {
    this.keepsCodes = true;
    return (this.codes ??= this.build(new Dictionary())!);
  }

  /**
   * Notes a query's equality, and says whether to answer it from the dictionary. The very first is answered by a pass over
   * the cells: that query has had to read them, and should not wait for a dictionary as well.
   */
  takesEquality(): boolean {
    return this.equalities++ > 0 || this.codes !== undefined;
  }

  /** The dictionary, if there are so few distinct values that testing each beats testing the rows. */
  get smallDictionary(): Dictionary | undefined {
    const most = 16 + (this.extent.size >> 6);
    if (!this.codes && !this.signatures) this.codes = this.build(new Dictionary(), ({ size }) => size > most);
    if (!this.codes || this.codes.size <= 2 * most) return this.codes;
    if (this.keepsCodes) return undefined;
    this.aids = this.aids.filter((aid) => aid !== this.codes);
    return (this.codes = undefined);
  }

  needSignatures(): Signatures {
    if (this.signatures) return this.signatures;
    const { cells, extent } = this;
    const some = Array.from({ length: Math.min(extent.capacity, SAMPLE) }, (_, i) =>
      cells.get(i * Math.max(1, Math.floor(extent.capacity / SAMPLE))),
    );
    return (this.signatures = this.build(
      new Signatures(some.flat().filter((value) => typeof value === 'string')),
    )!);
  }

  /** @param sign 1 for ascending, -1 for descending. */
  hints(sign: number, blanks = this.options.nulls ?? 'last'): Hints {
    const [kind, options] = [sign * (blanks === 'last' ? 1 : 2), { ...this.options, nulls: blanks }];
    this.isOrdered = true;
    if (!this.orders.has(kind))
      this.orders.set(kind, this.build(new Hints(`the field ${this.name}`, sign, options))!);
    return this.orders.get(kind)!;
  }

  /** Whether a row's place in the order may change though it holds the same value: that is an object, which is not copied. */
  mayBeMutated(row: RowId): boolean {
    const isMutable = (value: Scalar): boolean => kindOf(value) === OBJECT && !isValueType(value as object);
    return this.isOrdered && (this.kinds & OBJECT) !== 0 && anyOf(this.cells.get(row), isMutable);
  }

  glance(row: RowId): boolean {
    const { numbers, others } = this.cells;
    return numbers ? numbers[row] > 0 : others?.[row] === null;
  }

  /** Reads all rows, a few at a time: in a loop that does nothing else, the waits for their items overlap. */
  load<T>(items: Column<T>, of: (item: T) => unknown): void {
    const { present } = this.extent;
    const given = nulls(32) as unknown[];
    for (let word = 0; word < present.length; word++) {
      readWord(word, present[word], items, of, given);
      this.writeWord(word, present[word], given);
    }
  }

  write(row: RowId, value: Value): void {
    const { aids } = this;
    if (isArray(value)) {
      // Equal arrays share one copy.
      const { dictionary } = this;
      for (const each of value) this.noteKind(each);
      this.kinds |= ARRAY;
      for (let i = 0; i < this.aids.length; i++) this.aids[i].write(row, value);
      this.cells.set(row, dictionary.entries[dictionary.codes[row]]!.value);
    } else {
      this.noteKind(value);
      for (let i = 0; i < aids.length; i++) aids[i].write(row, value);
      this.cells.set(row, value);
    }
  }

  /** Tells the aids of a value that was put straight into the cells. */
  describe(row: RowId): void {
    for (const aid of this.aids) aid.write(row, this.cells.get(row));
  }

  erase(row: RowId): void {
    for (const aid of this.aids) aid.erase(row);
    this.cells.set(row, null);
  }

  grow(capacity: number): void {
    this.cells.grow(capacity);
    for (const aid of this.aids) aid.grow(capacity);
  }

  /** Gives back the memory of values that are gone. */
  tidy(): void {
    if (this.codes?.isHollow) this.fill(this.codes);
  }

  /** @param origins By new number, each row's old one. */
  renumber(origins: Int32Array): void {
    const old = this.cells;
    this.cells = new Cells(this.extent.capacity);
    origins.forEach((origin, row) => this.cells.set(row, old.get(origin)));
    for (const aid of this.aids) this.fill(aid);
  }

  private writeWord(word: number, rows: number, given: readonly unknown[]): void {
    for (let rest = rows, i = 0; rest !== 0; rest &= rest - 1) {
      const value = given[i++];
      const { numbers, others } = this.cells;
      const isAlone = this.aids.length === 0;
      // The commonest cases, in cells that are still blank.
      if (isAlone && numbers && typeof value === 'number') numbers[lowestIn(word, rest)] = value;
      else if (isAlone && others && typeof value === 'string' && this.kinds & TEXT)
        others[lowestIn(word, rest)] = value;
      else this.write(lowestIn(word, rest), valueOf(value));
    }
  }

  private noteKind(value: Scalar): void {
    this.kinds |= kindOf(value) | (typeof value === 'bigint' ? BIG : 0);
  }

  private build<A extends Aid>(aid: A, isTooLarge?: (aid: A) => boolean): A | undefined {
    if (!this.fill(aid, isTooLarge)) return undefined;
    this.aids.push(aid);
    return aid;
  }

  private fill<A extends Aid>(aid: A, isTooLarge?: (aid: A) => boolean): boolean {
    const { cells, extent } = this;
    aid.reset(extent.capacity);
    for (let word = 0; word < extent.present.length; word++) {
      fillWord(aid, cells, word, extent.present[word]);
      if (isTooLarge?.(aid)) return false;
    }
    return true;
  }
}

function readWord<T>(
  word: number,
  rows: number,
  items: Column<T>,
  of: (item: T) => unknown,
  given: unknown[],
): void {
  for (let rest = rows, i = 0; rest !== 0; rest &= rest - 1)
    given[i++] = of(items.get(lowestIn(word, rest)) as T);
}

function fillWord(aid: Aid, cells: Cells, word: number, rows: number): void {
  for (let rest = rows; rest !== 0; rest &= rest - 1)
    aid.write(lowestIn(word, rest), cells.get(lowestIn(word, rest)));
}
