import type { RowOrder } from '../../rows/window/rows-of-ranks.js';
import type { RowId } from '../../structures/column.js';
import type { Members } from '../../structures/members.js';
import { keyOrder } from '../../values/key-order.js';
import type { AbbreviatedKeys } from '../columns/abbreviated-keys.js';
import type { Field } from '../columns/field.js';
import { valueOrder } from '../columns/value-order.js';
import type { Term } from '../queries/clause.js';
import { OBJECT, type Value } from '../queries/values.js';

const compareKeys = /* @__PURE__ */ keyOrder(undefined, 1);

/** An order of an index's rows, by their cells. No two rows tie: ties go by key, and keys without an order by arrival. */
export class Order implements RowOrder {
  readonly fields: readonly Field[];
  /** The mask of those fields. */
  readonly mask: number;
  /** The field of the first term, or the rows' keys if there is no term; and its abbreviated keys. */
  readonly leadField: Field;
  readonly lead: AbbreviatedKeys;
  private readonly comparers: readonly ((a: Value, b: Value) => number)[];

  constructor(
    readonly terms: readonly Term[],
    fieldNamed: (name: string) => Field,
    private readonly rows: { readonly keys: Field; readonly members: Members },
  ) {
    this.fields = terms.map(({ field }) => fieldNamed(field));
    this.mask = this.fields.reduce((mask, { bit }) => mask | bit, 0);
    this.comparers = this.fields.map(({ label, options }, i) =>
      valueOrder(label, terms[i].sign, { ...options, nulls: terms[i].nulls ?? options.nulls }),
    );
    this.leadField = this.fields[0] ?? rows.keys;
    this.lead = this.leadField.abbreviatedKeys(terms[0]?.sign ?? 1, terms[0]?.nulls);
  }

  /** Whether a comparison may call a `compare`, or a method of a value. */
  get mayCallUserCode(): boolean {
    return this.fields.some(({ options, cells }) => options.compare || cells.kinds & OBJECT);
  }

  partition(rows: Int32Array, count: number, pivot: RowId): number {
    const { keys } = this.lead;
    const pivotKey = keys[pivot];
    let before = 0;
    for (let i = 0; i < count; i++) {
      const row = rows[i];
      const key = keys[row];
      if (key > pivotKey || (key === pivotKey && (row === pivot || !(this.compare(row, pivot) < 0))))
        continue;
      rows[i] = rows[before];
      rows[before++] = row;
    }
    return before;
  }

  readonly compare = (a: RowId, b: RowId): number => {
    const { fields, comparers, rows } = this;
    const { keys } = this.lead;
    if (keys[a] !== keys[b]) return keys[a] < keys[b] ? -1 : 1;
    for (let i = 0; i < fields.length; i++) {
      const order = comparers[i](fields[i].cells.get(a), fields[i].cells.get(b));
      if (order) return Number(order);
    }
    return compareKeys(rows.keys.cells.get(a), rows.keys.cells.get(b)) || rows.members.compare(a, b);
  };
}
