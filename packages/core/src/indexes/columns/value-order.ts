import { type OrderOptions, keyOrder } from '../../values/key-order.js';
import { type Value, isArray } from '../queries/values.js';

/**
 * The order of a field's values. Arrays go element by element, and an empty one counts as a blank.
 * @param sign 1 for ascending, -1 for descending.
 */
export function valueOrder(
  call: string | undefined,
  sign: number,
  options: OrderOptions<never>,
): (a: Value, b: Value) => number {
  const compare = keyOrder(call, sign, options);
  return (a, b) => {
    if (!isArray(a) && !isArray(b)) return a === b ? 0 : compare(a, b);
    const [left, right] = [a, b].map((value) =>
      !isArray(value) ? [value] : value.length > 0 ? value : [null],
    );
    for (let i = 0; i < left.length && i < right.length; i++) {
      const order = compare(left[i], right[i]);
      if (order) return order;
    }
    return sign * (left.length - right.length);
  };
}
