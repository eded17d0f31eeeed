import type { RowId } from '../../structures/column.js';
import type { Field } from '../columns/field.js';
import type { Hints } from '../columns/hints.js';
import type { Term } from '../queries/clause.js';
import { keyOrder } from '../../operators/sorting/key-order.js';

const compareKeys = /* @__PURE__ */ keyOrder('createIndex', 1);

/** An order of an index's rows, by their cells. No two rows tie. */
export class Order {
  readonly fields: readonly Field[];
  /** Those of the first term, or of the keys. */
  readonly lead: Hints;
  private readonly hints: readonly Hints[];

  constructor(
    readonly terms: readonly Term[],
    fieldNamed: (name: string) => Field,
    private readonly keys: Field,
  ) {
    this.fields = terms.map(({ field }) => fieldNamed(field));
    this.hints = this.fields.map((field, i) => field.hints(terms[i].sign, terms[i].nulls));
    this.lead = this.hints[0] ?? keys.hints(1);
  }

  readonly compare = (a: RowId, b: RowId): number => {
    const { fields, hints, lead } = this;
    if (lead.cells[a] !== lead.cells[b]) return lead.cells[a] < lead.cells[b] ? -1 : 1;
    for (let i = 0; i < fields.length; i++) {
      const order = hints[i].compareValues(fields[i].cells.get(a), fields[i].cells.get(b));
      if (order) return Number(order);
    }
    // Keys that are objects have no order.
    return compareKeys(this.keys.cells.get(a), this.keys.cells.get(b)) || a - b;
  };
}
