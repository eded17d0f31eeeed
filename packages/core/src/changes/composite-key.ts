import { describe } from './arguments.js';

/**
 * One key from several parts: a string that is the same exactly when all parts are. A part is a primitive, a Date,
 * or a value with `toJSON`, as Temporal's have.
 *
 * Cost: O(the parts' length).
 * @example
 * flights.connect().pipe(group((flight) => compositeKey(flight.origin, flight.destination)));
 */
export function compositeKey(
  ...parts: readonly (string | number | bigint | boolean | null | undefined | { toJSON(): unknown })[]
): string {
  return parts.map(textOf).join('|');
}

function textOf(part: unknown): string {
  if (typeof part === 'string') return JSON.stringify(part);
  if (typeof part === 'bigint') return `${part}n`;
  if (Object(part) !== part && typeof part !== 'symbol') return String(part);
  if (typeof (part as { toJSON?: unknown }).toJSON === 'function') return `(${JSON.stringify(part)})`;
  throw new TypeError(
    `compositeKey(...parts): a part must be a primitive or have toJSON, got ${describe(part)}`,
  );
}
