import type { RowId } from '../../structures/column.js';
import { type Bits, lowestIn } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import type { Bound, TextClause } from '../queries/clause.js';

type Test = TextClause | Bound;

/** Reads a row's value once, and reports the position of each test that the value passes. It may repeat one. */
export type Matcher = (row: RowId, onPass: (test: number) => void) => void;

/** Decides many tests of one field together, so that a value is read once however many tests a query has. */
export class SharedScan {
  private readonly positions: Map<Test, number>;
  /** For `test`: the row that was read last, the field's version then, and by test whether it passed. */
  private lastRow = -1;
  private lastVersion = -1;
  private readonly lastPassed: Uint8Array;
  /** For `filter`: the rows read so far, and by test those of them that pass. */
  private read: Bits | undefined = undefined;
  private passing: (Bits | undefined)[] = [];
  /** By dictionary code, the tests that a text passes. */
  private passedByCode: (number[] | undefined)[] = [];

  constructor(
    private readonly field: Field,
    tests: readonly Test[],
    private readonly match: Matcher,
    readonly callsUserCode = false,
  ) {
    this.positions = new Map(tests.map((test, position) => [test, position]));
    this.lastPassed = new Uint8Array(tests.length);
  }

  test(row: RowId, test: Test): boolean {
    const { lastPassed, field } = this;
    if (row !== this.lastRow || field.version !== this.lastVersion) {
      this.lastRow = -1;
      lastPassed.fill(0);
      this.match(row, (position) => (lastPassed[position] = 1));
      this.lastRow = row;
      this.lastVersion = field.version;
    }
    return lastPassed[this.positions.get(test)!] === 1;
  }

  /** Takes out the rows that fail a test. What it learns serves the query's other tests, until `endPass`. */
  filter(bits: Bits, test: Test): void {
    this.readAll(bits);
    const passing = this.passing[this.positions.get(test)!];
    for (let word = 0; word < bits.length; word++) bits[word] &= passing ? passing[word] : 0;
  }

  endPass(): void {
    this.read = undefined;
    this.passing = [];
    this.passedByCode = [];
  }

  private readAll(bits: Bits): void {
    const { passing, passedByCode, field } = this;
    const read = (this.read ??= new Int32Array(bits.length));
    const codes = field.smallDictionary?.codes;
    let row = 0;
    const onPass = (position: number): void => {
      (passing[position] ??= new Int32Array(bits.length))[row >> 5] |= 1 << row;
    };
    for (let word = 0; word < bits.length; word++) {
      for (let rest = bits[word] & ~read[word]; rest !== 0; rest &= rest - 1) {
        row = lowestIn(word, rest);
        if (codes && typeof field.cells.get(row) === 'string')
          (passedByCode[codes[row]] ??= this.testsPassedBy(row)).forEach(onPass);
        else this.match(row, onPass);
      }
      read[word] |= bits[word];
    }
  }

  private testsPassedBy(row: RowId): number[] {
    const positions: number[] = [];
    this.match(row, (position) => positions.push(position));
    return positions;
  }
}
