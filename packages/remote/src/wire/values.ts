import { stringify, unflatten } from 'devalue';
import { Breach, expect } from './protocol.js';

const REDUCERS = {
  // Node's Buffers are parts of a shared pool, the rest of which must not go with them.
  Bytes: (value: unknown) =>
    value instanceof Uint8Array && value.byteLength < value.buffer.byteLength && new Uint8Array(value),
};

const REVIVERS = {
  Bytes: (bytes: unknown) => bytes,
  // Earlier servers send the `isOpen` of a header of `groupedRows` apart.
  Header: ([fields, isOpen]: [object, unknown]) => Object.assign(fields, { isOpen }),
};

export function encode(value: unknown): string {
  try {
    return stringify(value, REDUCERS);
  } catch (error) {
    const { message, path = '' } = error as Error & { path?: string };
    throw new TypeError(`Only plain data can be sent: ${message}${path && ` at ${path}`}`, { cause: error });
  }
}

export function decode(flattened: unknown): unknown {
  try {
    return unflatten(flattened as number, REVIVERS);
  } catch {
    expect(false, 'a value as devalue writes it');
  }
}

const PLAIN_TAGS = ['Date', 'BigInt', 'Map', 'Set', 'null'];
const MOST_DIGITS = 1000;

/**
 * Decodes what a stranger has sent. A short text can name a sparse array of billions, a cycle, or a value that is
 * shared at each of many levels, so the result is walked as a program would, within a budget.
 */
export function decodeArgs(flattened: unknown, maxDepth: number, budget: { values: number }): unknown {
  for (const part of Array.isArray(flattened) ? flattened : []) {
    if (!Array.isArray(part) || typeof part[0] !== 'string') continue;
    if (!PLAIN_TAGS.includes(part[0]))
      throw new Breach(`arguments may hold plain data, and only ${PLAIN_TAGS.slice(0, -1).join(', ')}`);
    if (part[0] === 'BigInt' && !(part[1]?.length <= MOST_DIGITS))
      throw new Breach(`a BigInt has more than ${MOST_DIGITS} digits`);
  }
  const spend = (count: number): void => {
    if ((budget.values -= count) < 0) throw new Breach('arguments unfold to more than maxMessageLength');
  };
  const walk = (value: unknown, depth: number): void => {
    if (typeof value === 'string') spend(value.length >> 4);
    if (typeof value !== 'object' || value === null) return;
    if (depth >= maxDepth) throw new Breach(`arguments are nested deeper than maxDepth, ${maxDepth}`);
    if (Array.isArray(value)) spend(value.length);
    const parts =
      value instanceof Map ? [...value].flat() : value instanceof Set ? [...value] : Object.values(value);
    if (!Array.isArray(value)) spend(parts.length);
    for (const part of parts) walk(part, depth + 1);
  };
  const args = decode(flattened);
  walk(args, 0);
  return args;
}
