import type { RowId } from '../../structures/column.js';
import { type Bits, filterBits } from '../columns/bits.js';
import { Dictionary } from '../columns/dictionary.js';
import type { Field } from '../columns/field.js';
import type { Signature, Signatures } from '../columns/signatures.js';
import type { TextClause, TextTest } from '../queries/clause.js';
import { fold } from '../queries/fold.js';
import { type Scalar, anyOf } from '../queries/values.js';
import { BY_ROW, type Condition } from './condition.js';

/** One of `contains`, `startsWith`, `endsWith` and `equalsIgnoreCase`. */
export class HasText implements Condition {
  readonly cost = BY_ROW;
  private readonly how: TextTest;
  private readonly folded: string;
  /** The searched text's signature, and the signatures that it was made for, since a field may make those anew. */
  private signature!: Signature;
  private signedBy: Signatures | undefined = undefined;
  readonly passes = (value: Scalar): boolean => typeof value === 'string' && this.isIn(fold(value));

  constructor(
    private readonly field: Field,
    { test, folded }: TextClause,
  ) {
    this.how = test;
    this.folded = folded;
  }

  test(row: RowId): boolean {
    const { signatures, cells } = this.field;
    return (
      (!signatures || signatures.mayHold(row, this.signatureFor(signatures))) &&
      anyOf(cells.get(row), this.passes)
    );
  }

  filter(bits: Bits): void {
    const { field, how, folded } = this;
    const accelerator = field.textAccelerator();
    if (accelerator instanceof Dictionary)
      return accelerator.filterByValue(bits, (value) => anyOf(value, this.passes));
    accelerator.filter(bits, this.signatureFor(accelerator));
    if (how === 'contains' && accelerator.proves(folded)) return;
    const texts = field.cells.others ?? [];
    filterBits(bits, (row) => {
      const text = texts[row];
      return typeof text === 'string' ? this.isIn(accelerator.folded.get(row) ?? text) : this.test(row);
    });
  }

  private signatureFor(signatures: Signatures): Signature {
    if (this.signedBy !== signatures) this.signature = (this.signedBy = signatures).signatureOf(this.folded);
    return this.signature;
  }

  /** The text is folded, except that its ASCII letters may be capitals. So an ASCII text needs no folded copy. */
  private isIn(text: string): boolean {
    const { how, folded } = this;
    const spare = text.length - folded.length;
    if (spare < 0 || (spare > 0 && how === 'equalsIgnoreCase')) return false;
    if (how !== 'contains' || folded === '') return standsAt(text, folded, how === 'endsWith' ? spare : 0);
    // Setting one bit makes a capital a small letter. `standsAt` refuses whatever else that lets through.
    const first = folded.charCodeAt(0) | 32;
    for (let at = 0; at <= spare; at++)
      if ((text.charCodeAt(at) | 32) === first && standsAt(text, folded, at)) return true;
    return false;
  }
}

const lowered = (code: number): number => (code >= 65 && code <= 90 ? code + 32 : code);

function standsAt(text: string, folded: string, at: number): boolean {
  for (let i = folded.length - 1; i >= 0; i--)
    if (lowered(text.charCodeAt(at + i)) !== folded.charCodeAt(i)) return false;
  return true;
}
