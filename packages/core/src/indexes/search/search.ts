import { describe } from '../../changes/arguments.js';
import { warn } from '../../changes/warnings.js';
import type { Field } from '../columns/field.js';
import type { Clause } from '../queries/clause.js';
import { ARRAY, BOOLEAN, DATE, NUMBER, OBJECT, type Scalar, TEXT, kindOf } from '../queries/values.js';
import { All, Any, type Condition, type Equalities, Not } from './condition.js';
import { HasText } from './has-text.js';
import { InRange, OneOf } from './value-conditions.js';

const KINDS = /* @__PURE__ */ new Map([
  [NUMBER, 'a number'],
  [TEXT, 'text'],
  [BOOLEAN, 'a boolean'],
  [DATE, 'a Date'],
  [OBJECT, 'an object'],
]);

/** A clause, ready to be run on an index. */
export class Search {
  readonly condition: Condition;
  /** Each field that it reads, and the kinds of its operands there. */
  readonly fields = new Map<Field, number>();
  readonly equalities: Equalities | undefined;

  /** @param call Starts its warnings. */
  constructor(
    private readonly call: string,
    readonly clause: Clause,
    private readonly fieldNamed: (name: string) => Field,
  ) {
    this.condition = this.tie(clause);
    this.equalities = this.condition.equalities?.();
    this.warnOfKinds();
  }

  warnOfKinds(): void {
    this.fields.forEach((asked, { name, kinds }) => {
      const missing = asked & ~kinds;
      if (missing === 0 || (kinds & ~ARRAY) === 0) return;
      const [operand, held] = [missing, kinds].map((mask) =>
        [...KINDS].flatMap(([kind, words]) => (kind & mask ? words : [])).join(' or '),
      );
      warn(
        `${this.call}: the field ${describe(name)} holds ${held}, which never matches ${operand}; convert the operand`,
      );
    });
  }

  private tie(clause: Clause): Condition {
    switch (clause.type) {
      case 'all':
      case 'any':
        return new (clause.type === 'all' ? All : Any)(clause.parts.map((part) => this.tie(part)));
      case 'not':
        return new Not(this.tie(clause.part));
      case 'unsearched': {
        const field = this.fieldNamed(clause.field);
        // The wait then comes with the view, and not with the first keystroke.
        if (!field.smallDictionary) field.needSignatures();
        return new All([]);
      }
      case 'in':
        return new OneOf(this.use(clause.field, clause.operands), clause.operands);
      case 'range':
        return new InRange(
          this.use(
            clause.field,
            clause.bounds.map(({ operand }) => operand),
          ),
          clause.bounds,
        );
      case 'text':
        return new HasText(this.use(clause.field, [clause.folded]), clause.test, clause.folded);
    }
  }

  private use(name: string, operands: readonly Scalar[]): Field {
    const field = this.fieldNamed(name);
    this.fields.set(
      field,
      operands.reduce<number>((kinds, each) => kinds | kindOf(each), this.fields.get(field) ?? 0),
    );
    return field;
  }
}
