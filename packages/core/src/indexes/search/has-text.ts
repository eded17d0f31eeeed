import type { RowId } from '../../structures/column.js';
import { type Bits, siftBy } from '../columns/bits.js';
import type { Field } from '../columns/field.js';
import type { Signature } from '../columns/signatures.js';
import type { TextTest } from '../queries/clause.js';
import { fold } from '../queries/fold.js';
import { type Scalar, anyOf } from '../queries/values.js';
import type { Condition } from './condition.js';
import { siftByValue } from './value-conditions.js';

export class HasText implements Condition {
  readonly isSlow = true;
  private signature: Signature | undefined = undefined;
  private readonly passes = (value: Scalar): boolean => typeof value === 'string' && this.isIn(fold(value));

  constructor(
    private readonly field: Field,
    private readonly how: TextTest,
    private readonly folded: string,
  ) {}

  test(row: RowId): boolean {
    const { signatures, cells } = this.field;
    return (
      (!signatures || signatures.mayHold(row, (this.signature ??= signatures.signatureOf(this.folded)))) &&
      anyOf(cells.get(row), this.passes)
    );
  }

  sift(bits: Bits): void {
    const { field, how, folded } = this;
    const dictionary = field.smallDictionary;
    if (dictionary) return siftByValue(bits, dictionary, (value) => anyOf(value, this.passes));
    const signatures = field.needSignatures();
    signatures.sift(bits, (this.signature ??= signatures.signatureOf(folded)));
    if (how === 'contains' && signatures.proves(folded)) return;
    const texts = field.cells.others ?? [];
    siftBy(bits, (row) => {
      const text = texts[row];
      return typeof text === 'string' ? this.isIn(signatures.folded.get(row) ?? text) : this.test(row);
    });
  }

  /** Of a text that is folded, but perhaps for the case of its ASCII letters. Most then need no folded copy. */
  private isIn(text: string): boolean {
    const { how, folded } = this;
    const spare = text.length - folded.length;
    if (spare < 0 || (spare > 0 && how === 'equalsIgnoreCase')) return false;
    if (how !== 'contains' || folded === '') return standsAt(text, folded, how === 'endsWith' ? spare : 0);
    // Setting one bit makes a capital a small letter. What else it lets through, the full look refuses.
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
