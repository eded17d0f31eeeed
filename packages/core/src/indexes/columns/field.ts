// The columns folder stores an index's values. A Field's cells always hold what its function last gave for each row.
// Its accelerators are built when a query needs them, follow every write, and are dropped when no query needs them.
import type { Column, RowId } from '../../structures/column.js';
import type { OrderOptions } from '../../values/key-order.js';
import { ARRAY, OBJECT, type Value, anyOf, isArray, isMutable, valueOf } from '../queries/values.js';
import { AbbreviatedKeys } from './abbreviated-keys.js';
import type { Accelerator } from './accelerator.js';
import { BinCodes, type Bins } from './bins.js';
import { type Bits, lowestIn } from './bits.js';
import { Cells, nulls } from './cells.js';
import { Dictionary } from './dictionary.js';
import { Signatures } from './signatures.js';

/** How many values are sampled to learn which pairs of letters are common. */
const SAMPLE = 500;
/** A field keeps the codes of bins for this many different steps. */
const MOST_STEPS = 3;

/** The rows of an index, as its columns see them. */
export interface RowSpace {
  readonly present: Bits;
  readonly size: number;
  /** The length of each column. */
  readonly capacity: number;
}

export interface FieldDefinition<T> {
  readonly of: (item: T) => unknown;
  readonly options: OrderOptions<never>;
  /** Stands for the field in a mask of fields. In an index with very many fields, the last ones share a bit. */
  readonly bit: number;
}

/** What a query needs a field for, a bit each: its values, equalities, text tests, ranges or sorts, and groups. */
export const [FOR_VALUES, FOR_EQUALITY, FOR_TEXT, FOR_ORDER, FOR_GROUPS] = [1, 2, 4, 8, 16];

/** What a field's function threw for a row. The row's cell is blank. */
export class Failure {
  constructor(readonly error: unknown) {}
}

/** What one field's function has given for each row, and the accelerators that queries need. */
export class Field {
  readonly bit: number;
  readonly options: OrderOptions<never>;
  cells: Cells;
  readonly failures = new Map<RowId, Failure>();
  /** Grows with each write, so that a reader can tell whether what it remembers still holds. */
  version = 0;
  signatures: Signatures | undefined = undefined;
  private codes: Dictionary | undefined = undefined;
  /** By direction and place of the blanks. */
  private readonly orders = new Map<number, AbbreviatedKeys>();
  /** By step, the oldest first. */
  private readonly binnings = new Map<number, BinCodes>();
  private accelerators: Accelerator[] = [];

  /** What it has been needed for since the last review. */
  private needs = FOR_VALUES;
  private readonly neededOrders = new Set<AbbreviatedKeys>();
  /** Whether the dictionary is kept however large it grows. */
  private keepsDictionary = false;
  /** Whether it had too many distinct values for a small dictionary, when that was last tried. */
  private hasManyValues = false;
  private equalityCount = 0;

  /** @param name Undefined for the rows' keys. */
  constructor(
    readonly name: string | undefined,
    { bit, options }: Pick<FieldDefinition<never>, 'bit' | 'options'>,
    private readonly space: RowSpace,
  ) {
    this.bit = bit;
    this.options = options;
    this.cells = new Cells(space.capacity);
  }

  /** Starts the messages about its values. */
  get label(): string | undefined {
    return this.name === undefined ? undefined : `the field ${this.name}`;
  }

  get dictionary(): Dictionary {
    this.needs |= FOR_EQUALITY;
    this.keepsDictionary = true;
    return (this.codes ??= this.build(new Dictionary())!);
  }

  /**
   * The dictionary, unless only one query has had an equality on this field. That query has had to read all the values,
   * and should not wait for a dictionary as well.
   */
  get dictionaryForEquality(): Dictionary | undefined {
    return this.equalityCount > 1 || this.codes ? this.dictionary : undefined;
  }

  /** The dictionary, if there are so few distinct values that testing each value beats testing each row. */
  get smallDictionary(): Dictionary | undefined {
    if (!this.codes && !this.hasManyValues) {
      this.codes = this.build(new Dictionary(), ({ size }) => size > this.fewValues);
      this.hasManyValues = !this.codes;
    }
    return this.codes && this.codes.size <= 2 * this.fewValues ? this.codes : undefined;
  }

  /** The dictionary, if it is there already. */
  get knownDictionary(): Dictionary | undefined {
    return this.codes;
  }

  get rowCount(): number {
    return this.space.size;
  }

  private get fewValues(): number {
    return 16 + (this.space.size >> 6);
  }

  noteEquality(): void {
    this.equalityCount++;
  }

  /** Keeps what serves these needs until the next review. */
  need(needs: number, order?: AbbreviatedKeys): void {
    this.needs |= needs;
    if (order) this.neededOrders.add(order);
  }

  /** What speeds up a text search: a small dictionary, or else signatures. */
  textAccelerator(): Dictionary | Signatures {
    this.needs |= FOR_TEXT;
    return this.smallDictionary ?? (this.signatures ??= this.build(new Signatures(this.sampleOfTexts()))!);
  }

  /** @param sign 1 for ascending, -1 for descending. */
  abbreviatedKeys(sign: number, nulls = this.options.nulls ?? 'last'): AbbreviatedKeys {
    const id = sign * (nulls === 'last' ? 1 : 2);
    const keys =
      this.orders.get(id) ?? this.build(new AbbreviatedKeys(this.label, sign, { ...this.options, nulls }))!;
    this.orders.set(id, keys);
    this.neededOrders.add(keys);
    return keys;
  }

  /** The codes of its bins of one width, if it has them or is to make them. */
  binCodes(bins: Bins, makes: boolean): BinCodes | undefined {
    const { binnings } = this;
    if (makes && !binnings.has(bins.step)) {
      if (binnings.size === MOST_STEPS) this.dropBinCodes([...binnings.keys()][0]);
      binnings.set(bins.step, this.build(new BinCodes(bins))!);
    }
    return binnings.get(bins.step);
  }

  /** Whether a row's place in an order can change while its cell stays the same. */
  holdsMutableObject(row: RowId): boolean {
    return (this.cells.kinds & OBJECT) !== 0 && anyOf(this.cells.get(row), isMutable);
  }

  /** Reads all rows, 32 at a time: in a loop that does nothing else, the waits for their items overlap. */
  load<T>(items: Column<T>, of: (item: T) => unknown): void {
    const { present } = this.space;
    const given = nulls(32) as unknown[];
    for (let word = 0; word < present.length; word++) {
      readWord(word, present[word], items, of, given);
      this.loadWord(word, present[word], given);
    }
  }

  write(row: RowId, value: Value | Failure): void {
    this.version++;
    if (this.failures.size > 0) this.failures.delete(row);
    if (typeof value === 'object' && value instanceof Failure) {
      this.write(row, null);
      this.failures.set(row, value);
      return;
    }
    const dictionary = isArray(value) ? this.dictionary : undefined;
    const { accelerators, codes } = this;
    for (let i = 0; i < accelerators.length; i++) accelerators[i].write(row, value);
    this.cells.set(row, dictionary ? dictionary.sharedCopy(row, value as Value[]) : value);
    if (codes && !this.keepsDictionary && codes.size > 2 * this.fewValues) {
      this.dropDictionary();
      this.hasManyValues = true;
    }
  }

  /** Writes a row's key, which is kept just as it is given. */
  writeKey(row: RowId, key: unknown): void {
    this.cells.set(row, key as Value);
    for (const accelerator of this.accelerators) accelerator.write(row, key as Value);
  }

  erase(row: RowId): void {
    this.version++;
    if (this.failures.size > 0) this.failures.delete(row);
    for (const accelerator of this.accelerators) accelerator.erase(row);
    this.cells.set(row, null);
  }

  grow(capacity: number): void {
    this.cells.grow(capacity);
    for (const accelerator of this.accelerators) accelerator.grow(capacity);
  }

  /** Gives back the memory of distinct values that are gone. */
  compact(): void {
    if (this.codes?.isMostlyUnused) this.fill(this.codes);
  }

  /**
   * Chooses the accelerators again, for the values as they are now and the needs since the last review.
   * Returns whether anything has needed the field at all.
   */
  review(): boolean {
    const { needs, neededOrders } = this;
    this.cells.trim();
    for (const [id, keys] of this.orders)
      if (!neededOrders.has(keys) && this.orders.delete(id)) this.drop(keys);
    for (const step of this.binnings.keys()) {
      if (needs & FOR_GROUPS) this.fill(this.binnings.get(step)!);
      else this.dropBinCodes(step);
    }
    this.keepsDictionary = (needs & FOR_EQUALITY) !== 0 || (this.cells.kinds & ARRAY) !== 0;
    this.hasManyValues = false;
    const servesTests = needs & (FOR_TEXT | FOR_ORDER | FOR_GROUPS) && this.codes && this.smallDictionary;
    if (!this.keepsDictionary && !servesTests) this.dropDictionary();
    const { signatures } = this;
    if (
      signatures &&
      (!(needs & FOR_TEXT) || this.smallDictionary || !signatures.suits(this.sampleOfTexts()))
    ) {
      this.drop(signatures);
      this.signatures = undefined;
    }
    // The wait then comes with the edit that changed the data, and not with the next keystroke.
    if (needs & FOR_TEXT) this.textAccelerator();
    this.needs = 0;
    neededOrders.clear();
    return needs !== 0;
  }

  /** @param origins By new row number, the old one. */
  renumber(origins: Int32Array): void {
    const [cells, failures] = [this.cells, new Map(this.failures)];
    this.version++;
    this.cells = new Cells(this.space.capacity);
    this.failures.clear();
    origins.forEach((origin, row) => {
      this.cells.set(row, cells.get(origin));
      if (failures.has(origin)) this.failures.set(row, failures.get(origin)!);
    });
    for (const accelerator of this.accelerators) this.fill(accelerator);
  }

  private loadWord(word: number, rows: number, given: readonly unknown[]): void {
    for (let rest = rows, i = 0; rest !== 0; rest &= rest - 1) {
      const row = lowestIn(word, rest);
      const value = given[i++];
      if (this.accelerators.length === 0 && this.cells.setIfCommon(row, value)) continue;
      this.write(row, value instanceof Failure ? value : readValue(asItIs, value));
    }
  }

  private sampleOfTexts(): string[] {
    const { capacity } = this.space;
    const step = Math.max(1, Math.floor(capacity / SAMPLE));
    const values = Array.from({ length: Math.min(capacity, SAMPLE) }, (_, i) => this.cells.get(i * step));
    return values.flat().filter((value) => typeof value === 'string');
  }

  private dropBinCodes(step: number): void {
    this.drop(this.binnings.get(step)!);
    this.binnings.delete(step);
  }

  private dropDictionary(): void {
    if (this.codes) this.drop(this.codes);
    this.codes = undefined;
  }

  private drop(accelerator: Accelerator): void {
    this.accelerators = this.accelerators.filter((each) => each !== accelerator);
  }

  private build<A extends Accelerator>(
    accelerator: A,
    isTooLarge?: (accelerator: A) => boolean,
  ): A | undefined {
    if (!this.fill(accelerator, isTooLarge)) return undefined;
    this.accelerators.push(accelerator);
    return accelerator;
  }

  private fill<A extends Accelerator>(accelerator: A, isTooLarge?: (accelerator: A) => boolean): boolean {
    const { cells, space } = this;
    accelerator.reset(space.capacity);
    for (let word = 0; word < space.present.length; word++) {
      fillWord(accelerator, cells, word, space.present[word]);
      if (isTooLarge?.(accelerator)) return false;
    }
    return true;
  }
}

/** What a field's function gives for an item, as the index keeps it; or what it throws. */
export function readValue<T>(of: (item: T) => unknown, item: T): Value | Failure {
  try {
    return valueOf(of(item));
  } catch (error) {
    return new Failure(error);
  }
}

const asItIs = (value: unknown): unknown => value;

function readWord<T>(
  word: number,
  rows: number,
  items: Column<T>,
  of: (item: T) => unknown,
  given: unknown[],
): void {
  for (let rest = rows, i = 0; rest !== 0; rest &= rest - 1, i++) {
    try {
      given[i] = of(items.get(lowestIn(word, rest)) as T);
    } catch (error) {
      given[i] = new Failure(error);
    }
  }
}

function fillWord(accelerator: Accelerator, cells: Cells, word: number, rows: number): void {
  for (let rest = rows; rest !== 0; rest &= rest - 1)
    accelerator.write(lowestIn(word, rest), cells.get(lowestIn(word, rest)));
}
