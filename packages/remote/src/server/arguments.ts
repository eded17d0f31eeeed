import { Breach, MOST_DIGITS, expect, reasonOf } from '../wire/protocol.js';
import type { Schema, Verdict } from '../wire/view-definition.js';
import { decode } from '../wire/values.js';
import type { ServerSettings } from './options.js';
import { InvalidArguments } from './refusal.js';

const PLAIN_TAGS = ['Date', 'BigInt', 'Map', 'Set', 'null', 'Class', 'Fields'];
/** Types that arguments may not hold, but that an older client may send without breaking the protocol. */
const OTHER_TAGS = /^(ArrayBuffer|RegExp|URL|URLSearchParams|Object|Temporal\..*)$/;
const ONLY_PLAIN = 'arguments may hold plain data, and only Date, BigInt, Map, Set and the option types';

/** Decoded arguments, as a function that returns them, or throws the reason why their view must fail. */
export type Arguments = (() => unknown) & { serial?: number };

/**
 * Decodes arguments from an untrusted client. A short text can describe a sparse array of billions, a cycle, or a value
 * that is shared at each of many levels. So the decoded value is traversed within a budget before any of the
 * application's code sees it.
 */
export function readArguments(
  flattened: unknown,
  { maxDepth, types }: ServerSettings,
  budget: { values: number },
): Arguments {
  const parts: unknown[] = Array.isArray(flattened) ? flattened : [];
  const tagged = parts.filter(
    (part): part is [string, string] => Array.isArray(part) && typeof part[0] === 'string',
  );
  if (tagged.some(([tag]) => OTHER_TAGS.test(tag))) return () => refuse(ONLY_PLAIN);
  for (const [tag, text] of tagged) {
    if (!PLAIN_TAGS.includes(tag)) throw new Breach(ONLY_PLAIN);
    if (tag === 'BigInt' && !(text?.length <= MOST_DIGITS))
      throw new Breach(`a BigInt has more than ${MOST_DIGITS} digits`);
    if (tag === 'Fields') checkPairs(parts, text, budget);
  }
  let args: unknown;
  try {
    args = decode(flattened, undefined);
  } catch {
    expect(false, 'a value as devalue writes it');
  }
  walk(args, 0, maxDepth, budget);
  if (!tagged.some(([tag]) => tag === 'Class')) return () => args;
  return () => {
    try {
      return decode(flattened, types);
    } catch (error) {
      return refuse(reasonOf(error), error);
    }
  };
}

/** Validates arguments against a schema. Returns the schema's output or a promise of it, or throws. */
export function validate(
  schema: Schema,
  args: unknown,
): { value: unknown } | PromiseLike<{ value: unknown }> {
  const verdict = schema['~standard'].validate(args);
  const accepted = ({ value, issues }: Verdict): { value: unknown } =>
    issues ? refuse(issues.map(({ message }) => message).join('; '), issues) : { value };
  return 'then' in verdict ? Promise.resolve(verdict).then(accepted) : accepted(verdict);
}

function refuse(reason: string, cause?: unknown): never {
  throw new InvalidArguments(reason, { cause });
}

/**
 * Decoding a `Fields` entry visits each of its pairs, and many entries may refer to the same pairs. So the visits count
 * against the budget.
 */
function checkPairs(parts: unknown[], index: unknown, budget: { values: number }): void {
  const arrayAt = (at: unknown): unknown[] => {
    const part = typeof at === 'number' && parts[at];
    expect(Array.isArray(part), 'pairs');
    return part;
  };
  const pairs = arrayAt(index);
  spend(budget, pairs.length);
  for (const pair of pairs) expect(typeof parts[arrayAt(pair)[0] as number] === 'string', 'pairs');
}

function walk(value: unknown, depth: number, maxDepth: number, budget: { values: number }): void {
  if (typeof value === 'string') spend(budget, value.length >> 4);
  if (typeof value !== 'object' || value === null) return;
  if (depth >= maxDepth) throw new Breach(`arguments are nested deeper than maxDepth, ${maxDepth}`);
  if (Array.isArray(value)) spend(budget, value.length);
  const parts =
    value instanceof Map ? [...value].flat() : value instanceof Set ? [...value] : Object.values(value);
  if (!Array.isArray(value)) spend(budget, parts.length);
  for (const part of parts) walk(part, depth + 1, maxDepth, budget);
}

function spend(budget: { values: number }, count: number): void {
  if ((budget.values -= count) < 0) throw new Breach('arguments unfold to more than maxMessageLength');
}
