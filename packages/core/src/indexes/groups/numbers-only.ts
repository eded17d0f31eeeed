import type { Field } from '../columns/field.js';
import type { Scalar } from '../queries/values.js';

/**
 * The error for a value that is no number.
 * @param what The call, and what in its query needs numbers.
 */
export function noNumberError(what: string, field: Field, value: Scalar): TypeError {
  const kind =
    typeof value === 'string'
      ? 'text'
      : value instanceof Date
        ? 'a Date'
        : typeof value === 'object'
          ? 'an object'
          : `a ${typeof value}`;
  return new TypeError(
    `${what} needs numbers, but ${field.label} holds ${kind}; let the field give a number`,
  );
}
