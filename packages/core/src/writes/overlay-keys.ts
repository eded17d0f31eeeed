import type { NumberedRows } from '../rows/passed/numbered-rows.js';
import { NO_ROW, type RowId } from '../structures/column.js';
import { Keys } from '../structures/keys.js';

/**
 * The keys of an overlay. Nearly all rows keep their input's numbers, and cost nothing here. A row that shows though
 * the input lacks it **claims** a number, and keeps that for as long as it shows. An input row whose number is claimed
 * claims another in turn, so new numbers are taken from well above the input's.
 */
export class OverlayKeys extends Keys {
  input!: NumberedRows<unknown>;
  private readonly rows = new Map<unknown, RowId>();
  private readonly claims = new Map<RowId, unknown>();
  private readonly spare: RowId[] = [];
  /** A number above every row that the input has had. The next field is the same for the numbers taken here. */
  private inputWidth = 0;
  private next = 0;

  get hasClaims(): boolean {
    return this.claims.size > 0;
  }

  override keyOf(row: RowId): unknown {
    return this.claims.size > 0 && this.claims.has(row) ? this.claims.get(row) : this.input.keys.keyOf(row);
  }

  override rowOf(key: unknown): RowId {
    return this.rowFor(key, this.input.keys.rowOf(key));
  }

  /** The number that a key shows under, or NO_ROW if it needs one. */
  rowFor(key: unknown, inputRow: RowId): RowId {
    return this.rows.get(key) ?? (this.claims.has(inputRow) ? NO_ROW : inputRow);
  }

  /** Notes the input's rows as they are now. Call it for each edit, before `take`. */
  follow(input: NumberedRows<unknown>): void {
    this.input = input;
    this.inputWidth = Math.max(this.inputWidth, input.members.width);
  }

  take(): RowId {
    const { spare, inputWidth } = this;
    for (let row; (row = spare.pop()) !== undefined;) if (row >= inputWidth) return row;
    this.next = Math.max(this.next, inputWidth + 16 + (inputWidth >> 4));
    return this.next++;
  }

  claim(row: RowId, key: unknown): void {
    this.rows.set(key, row);
    this.claims.set(row, key);
  }

  /** Releases the number of a removed row. Call it when the wave in which the row was removed is over. */
  free(row: RowId): void {
    if (!this.claims.has(row)) return;
    this.rows.delete(this.claims.get(row));
    this.claims.delete(row);
    if (row >= this.inputWidth) this.spare.push(row);
  }
}
