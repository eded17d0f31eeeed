import type { Trace } from './traces.js';

const [LONGEST, DEEPEST, MOST_PARTS] = [200, 2, 8];
const [LONGEST_QUERY, DEEPEST_QUERY] = [800, 14];

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

/** Any value as a short line, however large, cyclic or odd it is. */
export const textOf = (value: unknown): string => lineOf(value, 0, LONGEST);

/** A query nests deeper than an item is shown. */
export const textOfQuery = (query: unknown): string | undefined =>
  query === undefined ? undefined : lineOf(query, DEEPEST - DEEPEST_QUERY, LONGEST_QUERY);

function lineOf(value: unknown, depth: number, longest: number): string {
  try {
    const text = describe(value, depth);
    return text.length > longest ? `${text.slice(0, longest)}…` : text;
  } catch {
    return '(it cannot be read)';
  }
}

function describe(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, LONGEST));
  if (typeof value === 'number' && Number.isFinite(value) && !Number.isInteger(value))
    return String(Number(Math.abs(value) < 1000 ? value.toPrecision(6) : value.toFixed(2)));
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null)
    return typeof value === 'bigint' ? `${value}n` : String(value);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  const { connect, count, key } = value as { connect?: unknown; count?: number; key?: unknown };
  if (typeof connect === 'function' && typeof count === 'number')
    return `${'key' in value ? `${describe(key, DEEPEST)}: ` : ''}${counted(count, 'row')}`;
  const isList = Symbol.iterator in value;
  if (depth >= DEEPEST) return isList ? '[…]' : '{…}';
  const parts: string[] = [];
  for (const part of isList ? (value as Iterable<unknown>) : Object.keys(value)) {
    if (parts.length === MOST_PARTS && parts.push('…')) break;
    parts.push(isList ? describe(part, depth + 1) : `${part}: ${describe(value[part as never], depth + 1)}`);
  }
  return isList ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
}

export function textOfEmission({
  reason,
  count,
  subject,
  index,
}: Trace['emissions']['latest'][number]): string {
  if (reason === 'start') return `started with ${counted(count, 'row')}`;
  if (reason === 'bulk') return `${counted(count, 'row')} came or went`;
  if (reason === 'window') return 'another window';
  if (reason === 'value') return subject === undefined ? 'a new value' : `gave ${textOf(subject)}`;
  const which = subject !== undefined ? ` ${textOf(subject)}` : index !== undefined ? ` at ${index}` : '';
  return `${reason.replace('Range', '')}${which}${count > 1 ? `, and ${(count - 1).toLocaleString('en-US')} more` : ''}`;
}
