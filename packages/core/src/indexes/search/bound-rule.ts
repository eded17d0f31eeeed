import { prefixLength } from '../../structures/sequences.js';
import { familyOf, keyOrder, sortKeyOf } from '../../values/key-order.js';
import type { Field } from '../columns/field.js';
import type { Bound } from '../queries/clause.js';
import { OBJECT, type Scalar, type Value, isArray, kindOf } from '../queries/values.js';
import type { Matcher } from './shared-scan.js';

/** When a value of a field passes a bound: it is of the operand's family, and lies on the right side of it. */
export class BoundRule {
  readonly compare: (a: Scalar, b: Scalar) => number;

  constructor(private readonly field: Field) {
    this.compare = keyOrder(field.label, 1, field.options);
  }

  /** Only values of one family can be compared. Undefined for a value that has no order, and so is in no range. */
  familyOf(value: Scalar): number | string | undefined {
    const kind = kindOf(value);
    if (kind !== OBJECT || this.field.options.compare) return kind || undefined;
    const key = sortKeyOf(undefined, value);
    if (key === undefined || key !== key || typeof key === 'symbol' || typeof key === 'function')
      return void sortKeyOf(this.field.label, value);
    return typeof key === 'object' && key !== null ? familyOf(key) : `${OBJECT} ${kindOf(key)}`;
  }

  passes(value: Scalar, { test, operand }: Bound): boolean {
    const order = Number(this.compare(value, operand));
    return test === 'gt' ? order > 0 : test === 'gte' ? order >= 0 : test === 'lt' ? order < 0 : order <= 0;
  }
}

/** Decides many bounds on one field by binary search: those that a value passes come first in a sorted list. */
export function boundsMatcher(field: Field, bounds: readonly Bound[]): Matcher {
  const rule = new BoundRule(field);
  const lists = new Map<unknown, number[][]>();
  bounds.forEach(({ test, operand }, i) => {
    const family = rule.familyOf(operand);
    if (family === undefined) return;
    if (!lists.has(family)) lists.set(family, [[], []]);
    lists.get(family)![test[0] === 'g' ? 0 : 1].push(i);
  });
  const loosestFirst = (sign: number) => (a: number, b: number) =>
    sign * Number(rule.compare(bounds[a].operand, bounds[b].operand)) ||
    bounds[b].test.length - bounds[a].test.length;
  for (const [lower, upper] of lists.values()) {
    lower.sort(loosestFirst(1));
    upper.sort(loosestFirst(-1));
  }
  const kinds = bounds.reduce((all, { operand }) => all | kindOf(operand), 0);
  const matchScalar = (value: Scalar, onPass: (test: number) => void): void => {
    if ((kindOf(value) & kinds) === 0) return;
    for (const list of lists.get(rule.familyOf(value)) ?? []) {
      const passed = prefixLength(list.length, (i) => rule.passes(value, bounds[list[i]]));
      for (let i = 0; i < passed; i++) onPass(list[i]);
    }
  };
  return (row, onPass) => {
    const value: Value = field.cells.get(row);
    if (isArray(value)) for (const element of value) matchScalar(element, onPass);
    else matchScalar(value, onPass);
  };
}
