// Serialises values in devalue's format, which devalue's `unflatten` reads. Its own `stringify` cannot pause, and would
// block for a second on a large state.

/** Anything but a primitive, a Date, a plain object or an array without holes: `[head, label, part, label, part…]`. */
export class Tagged {
  constructor(
    readonly head: string,
    readonly parts: unknown[] = [],
    readonly labels?: string[],
  ) {}
}

/** About how many characters are written between two pauses. */
const STRETCH = 8000;
/** Equal primitives share an entry while a value has fewer entries than this. Objects and long texts always do. */
const MOST_SHARED = 10_000;
const LONG_TEXT = 100;

/**
 * The text of a snapshot, in fragments. It goes breadth first, so a value has its index before it is written.
 * @param root What a `Snapshots` has made.
 */
export function* flatten(root: unknown): Generator<string, void> {
  const entries: unknown[] = [];
  const indexes = new Map<unknown, number>();
  const indexOf = (value: unknown): number => {
    const known = constantOf(value) ?? indexes.get(value);
    if (known !== undefined) return known;
    const isHeavy = typeof value === 'object' || (typeof value === 'string' && value.length > LONG_TEXT);
    if (isHeavy || entries.length < MOST_SHARED) indexes.set(value, entries.length);
    return entries.push(value) - 1;
  };
  if (indexOf(root) < 0) return yield String(indexOf(root));

  let [texts, length] = [['['], 0];
  const isDue = (text: string): boolean => (texts.push(text), (length += text.length) >= STRETCH);
  const taken = (): string => {
    const fragment = texts.join('');
    [texts, length] = [[], 0];
    return fragment;
  };
  for (let i = 0; i < entries.length; i++) {
    const value = entries[i];
    if (i > 0) texts.push(',');
    if (Array.isArray(value) || value instanceof Tagged) {
      const { head, parts, labels } = value instanceof Tagged ? value : new Tagged('', value);
      texts.push(`[${head}`);
      for (let at = 0; at < parts.length; at++) {
        if (isDue(`${head || at > 0 ? ',' : ''}${labels ? `${labels[at]},` : ''}${indexOf(parts[at])}`))
          yield taken();
      }
      texts.push(']');
    } else if (isDue(textOf(value, indexOf))) yield taken();
  }
  yield `${taken()}]`;
}

/** The negative index that devalue uses for undefined, NaN, the infinities and -0, which have no entry. */
function constantOf(value: unknown): number | undefined {
  if (typeof value !== 'number') return value === undefined ? -1 : undefined;
  if (Number.isFinite(value)) return Object.is(value, -0) ? -6 : undefined;
  return value > 0 ? -4 : value < 0 ? -5 : -3;
}

function textOf(value: unknown, indexOf: (value: unknown) => number): string {
  if (typeof value === 'bigint') return `["BigInt","${value}"]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (value instanceof Date) return `["Date","${Number.isNaN(value.getTime()) ? '' : value.toISOString()}"]`;
  const fields: Record<string, unknown> = { ...value };
  for (const name of Object.keys(fields)) fields[name] = indexOf(fields[name]);
  return JSON.stringify(fields);
}
