// The search folder answers a query from an index's columns. A clause is compiled to conditions, `Matches` picks a plan
// and runs it, and `Order` ranks the result. Every plan gives the same rows, and calls the user's code for the same rows.
import { describe } from '../../changes/arguments.js';
import { warn } from '../../changes/warnings.js';
import { sortKeyOf } from '../../values/key-order.js';
import type { Bits } from '../columns/bits.js';
import { FOR_EQUALITY, FOR_ORDER, FOR_TEXT, FOR_VALUES, type Field } from '../columns/field.js';
import { type Bound, type Clause, type TextClause, hashOfClause, leavesOf } from '../queries/clause.js';
import {
  ARRAY,
  BOOLEAN,
  DATE,
  NUMBER,
  OBJECT,
  type Scalar,
  TEXT,
  isMutable,
  kindOf,
} from '../queries/values.js';
import { boundsMatcher } from './bound-rule.js';
import { All, Any, BY_ROW, BY_USER_CODE, type Condition, Not } from './condition.js';
import { HasText } from './has-text.js';
import { InRange } from './in-range.js';
import { OneOf } from './one-of.js';
import { SharedScan } from './shared-scan.js';
import { SomeElement } from './some-element.js';
import { textsMatcher } from './texts-matcher.js';

const KIND_NAMES = /* @__PURE__ */ new Map([
  [NUMBER, 'a number'],
  [TEXT, 'text'],
  [BOOLEAN, 'a boolean'],
  [DATE, 'a Date'],
  [OBJECT, 'an object'],
]);

/** Up to this many text tests, or bounds, on one field are run one by one. More share a scan. */
export const MOST_SEPARATE_TESTS = 4;

const MOST_CACHED_CONJUNCTS = 12;

/** How a clause uses a field. */
export interface FieldUse {
  readonly field: Field;
  /** `FOR_EQUALITY` and its siblings. */
  needs: number;
  /** The kinds of its operands. */
  kinds: number;
}

/** One of the conditions that all must hold for a clause to. */
export class Conjunct {
  private knownHash: number | undefined = undefined;

  constructor(
    readonly clause: Clause,
    readonly condition: Condition,
  ) {}

  get hash(): number {
    return (this.knownHash ??= hashOfClause(this.clause));
  }
}

/** A clause, ready to be run on an index. */
export class CompiledClause {
  readonly condition: Condition;
  readonly uses: FieldUse[] = [];
  /** How many values its equalities have. */
  valueCount = 0;
  private readonly scans: SharedScan[] = [];
  private readonly parts: readonly Condition[];
  private knownConjuncts: Conjunct[] | undefined = undefined;

  /** @param call Starts its warnings. */
  constructor(
    private readonly call: string,
    readonly clause: Clause,
    private readonly fieldNamed: (name: string) => Field,
  ) {
    const scans = this.sharedScans();
    this.parts = this.partClauses.map((part) => this.compile(part, scans));
    this.condition = this.parts.length === 1 ? this.parts[0] : new All(this.parts);
    this.warnOfKinds();
  }

  /** Those that can turn a row away, cheapest first. */
  get conjuncts(): readonly Conjunct[] {
    return (this.knownConjuncts ??= this.partClauses
      .map((clause, i) => new Conjunct(clause, this.parts[i]))
      .filter(({ clause }) => clause.type !== 'emptySearch')
      .sort((a, b) => a.condition.cost - b.condition.cost));
  }

  /**
   * Whether each conjunct may be run on all rows by itself. That must cost about as much as running the clause, and the
   * user's code must see only the rows that the other conjuncts have left.
   */
  get isCacheable(): boolean {
    return (
      this.scans.length === 0 &&
      this.parts.length <= MOST_CACHED_CONJUNCTS &&
      this.condition.cost !== BY_USER_CODE
    );
  }

  private get partClauses(): readonly Clause[] {
    return this.clause.type === 'all' ? this.clause.parts : [this.clause];
  }

  /** Takes out the rows that fail the clause, or any of these parts of it. */
  filter(bits: Bits, parts: readonly { condition: Condition }[] = [this]): void {
    try {
      for (const { condition } of parts) condition.filter(bits);
    } finally {
      for (const scan of this.scans) scan.endPass();
    }
  }

  warnOfKinds(): void {
    for (const { field, kinds: asked } of this.uses) {
      const { kinds } = field.cells;
      const missing = asked & ~kinds;
      if (missing === 0 || (kinds & ~ARRAY) === 0) continue;
      const [operand, held] = [missing, kinds].map((mask) =>
        [...KIND_NAMES].flatMap(([kind, words]) => (kind & mask ? words : [])).join(' or '),
      );
      warn(
        `${this.call}: the field ${describe(field.name)} holds ${held}, which never matches ${operand}; convert the operand`,
      );
    }
  }

  /** By text test or bound, the scan that decides it, where a field has many. */
  private sharedScans(): Map<TextClause | Bound, SharedScan> {
    const byTest = new Map<TextClause | Bound, SharedScan>();
    const share = (tests: (TextClause | Bound)[], scan: SharedScan): void => {
      this.scans.push(scan);
      for (const test of tests) byTest.set(test, scan);
    };
    const leaves = leavesOf(this.clause);
    // A range has at most four bounds.
    if (leaves.length < 2) return byTest;
    for (const name of new Set(leaves.map(({ field }) => field))) {
      const field = this.fieldNamed(name);
      const own = leaves.filter((leaf) => leaf.field === name);
      const texts = own.filter((leaf) => leaf.type === 'text');
      const bounds = own.flatMap((leaf) => (leaf.type === 'range' ? leaf.bounds : []));
      if (texts.length > MOST_SEPARATE_TESTS) {
        field.textAccelerator();
        share(texts, new SharedScan(field, texts, textsMatcher(field, texts)));
      }
      if (bounds.length > MOST_SEPARATE_TESTS) {
        const hasObjects = bounds.some(({ operand }) => kindOf(operand) === OBJECT);
        share(bounds, new SharedScan(field, bounds, boundsMatcher(field, bounds), hasObjects));
      }
    }
    return byTest;
  }

  private compile(clause: Clause, scans: ReadonlyMap<TextClause | Bound, SharedScan>): Condition {
    switch (clause.type) {
      case 'all':
        return new All(clause.parts.map((part) => this.compile(part, scans)));
      case 'any':
        return new Any(clause.parts.map((part) => this.compile(part, scans)));
      case 'not':
        return new Not(this.compile(clause.part, scans));
      case 'some':
        return new SomeElement(
          this.use(clause.field, FOR_VALUES, []),
          clause.part,
          this.compile(clause.part, scans),
        );
      case 'emptySearch':
        // The wait then comes with the view, and not with the first keystroke.
        this.use(clause.field, FOR_TEXT, []).textAccelerator();
        return new All([]);
      case 'in':
        this.valueCount += clause.operands.length;
        this.warnOfReferences(clause.field, clause.operands);
        return new OneOf(this.use(clause.field, FOR_EQUALITY, clause.operands), clause.operands);
      case 'range': {
        const operands = clause.bounds.map(({ operand }) => operand);
        return new InRange(
          this.use(clause.field, FOR_ORDER, operands),
          clause.bounds,
          scans.get(clause.bounds[0]),
        );
      }
      case 'text': {
        const [field, scan] = [this.use(clause.field, FOR_TEXT, [clause.folded]), scans.get(clause)];
        if (!scan) return new HasText(field, clause);
        return {
          cost: BY_ROW,
          test: (row) => scan.test(row, clause),
          filter: (bits) => scan.filter(bits, clause),
        };
      }
    }
  }

  private use(name: string, needs: number, operands: readonly Scalar[]): Field {
    const field = this.fieldNamed(name);
    let use = this.uses.find((each) => each.field === field);
    if (!use) this.uses.push((use = { field, needs: 0, kinds: 0 }));
    field.need(needs);
    use.needs |= needs;
    for (const operand of operands) use.kinds |= kindOf(operand);
    return field;
  }

  /** An object such as dayjs's looks like a value, since it has an order. */
  private warnOfReferences(name: string, operands: readonly Scalar[]): void {
    if (operands.some((operand) => isMutable(operand) && typeof sortKeyOf(undefined, operand) === 'number'))
      warn(
        `${this.call}: an operand of the field ${describe(name)} has no equals, so it equals only itself; let the field give a number or a Date`,
      );
  }
}
