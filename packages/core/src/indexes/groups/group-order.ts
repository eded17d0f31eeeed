import { type OrderOptions, keyOrder } from '../../values/key-order.js';
import type { Field } from '../columns/field.js';
import type { Term } from '../queries/clause.js';
import { kindOf } from '../queries/values.js';
import type { Group } from './group.js';
import type { Grouping } from './grouping.js';

export type CompareGroups = (a: Group, b: Group) => number;

/**
 * An order of the groups at one depth, in which no two tie: by some terms, and then ascending by path.
 * @param alwaysFirst Whether, among ties, the keys that `always` lists come first, in that order.
 */
export function groupOrder(grouping: Grouping, terms: readonly Term[], alwaysFirst: boolean): CompareGroups {
  const comparers = terms.map((term) => termOrder(grouping, term));
  const keyOrders = grouping.levels.map(({ field, step }) => ascendingKeys(field, step === undefined));
  const byPath: CompareGroups = (a, b) => {
    if (a.parent !== b.parent) return byPath(a.parent!, b.parent!);
    if (alwaysFirst && a.standing !== b.standing) return a.standing < b.standing ? -1 : 1;
    return a === b ? 0 : keyOrders[a.depth - 1](a.key, b.key) || a.serial - b.serial;
  };
  return (a, b) => {
    for (let i = 0; i < comparers.length; i++) {
      const order = comparers[i](a, b);
      if (order) return Number(order);
    }
    return byPath(a, b);
  };
}

/** Whether the order of groups can change while the groups stay. */
export function ordersByTotals(grouping: Grouping, terms: readonly Term[]): boolean {
  return terms.some((term) => !grouping.levels.some(({ field }) => field.name === term.field));
}

function termOrder(grouping: Grouping, { field: name, sign, nulls }: Term): CompareGroups {
  if (name === 'count') return (a, b) => sign * (grouping.counts[a.slot] - grouping.counts[b.slot]);
  const total = grouping.totals.all.find((each) => each.name === name);
  if (total) {
    const { field } = total.column;
    const options = total.kind === 'min' || total.kind === 'max' ? field.options : {};
    const compare = keyOrder(field.label, sign, { compare: options.compare, nulls });
    const valueOf = ({ slot }: Group): unknown => total.valueAt(slot, grouping.counts[slot]);
    return (a, b) => compare(valueOf(a), valueOf(b));
  }
  const depth = 1 + grouping.levels.findIndex(({ field }) => field.name === name);
  const { field, step } = grouping.levels[depth - 1];
  const options: OrderOptions<never> = step === undefined ? field.options : { nulls: field.options.nulls };
  const compare = keyOrder(field.label, sign, { ...options, nulls: nulls ?? options.nulls });
  // Groups above that level have no such key, and tie.
  return (a, b) => (a.depth < depth ? 0 : compare(ancestorAt(a, depth).key, ancestorAt(b, depth).key));
}

/** Keys that are level in the field's order, as 1 and true are, go by their natural order and then by their kind. */
function ascendingKeys(field: Field, usesCompare: boolean): (a: Group['key'], b: Group['key']) => number {
  const { compare } = field.options;
  const own = compare && usesCompare ? keyOrder(field.label, 1, { compare }) : undefined;
  // Objects that have no order are welcome as keys: their groups go by arrival, before the blanks.
  const natural = keyOrder(undefined, 1);
  return (a, b) =>
    (own && Number(own(a, b))) || natural(a, b) || +(a === null) - +(b === null) || kindOf(a) - kindOf(b);
}

function ancestorAt(group: Group, depth: number): Group {
  return group.depth === depth ? group : ancestorAt(group.parent!, depth);
}
