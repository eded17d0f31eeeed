import { INDEX, type IndexInternals, isSameQuery } from 'deltaset';
import { type CallName, WHERE_CALLS, isOneOf } from '../../wire/index-requests.js';
import type { AnyIndex } from '../../wire/served-index.js';
import { Refusal } from '../refusal.js';

/** One client's query of an index, which the index has yet to check. */
export class IndexRequest {
  readonly call: CallName;
  /** The query, or the condition of a call that takes only that. */
  readonly argument: unknown;
  /** The field of `countBy`. */
  readonly field: unknown = undefined;
  readonly internals: IndexInternals;
  /** A text that equal requests share. Undefined for a window that drifts with its anchor, and so equals no other. */
  readonly hash: string | undefined;

  constructor(
    readonly index: AnyIndex,
    args: unknown,
  ) {
    const { call, ...query } = Object(args) as Record<string, unknown>;
    if (typeof call !== 'string') throw new Refusal('it is an index: query it through remote.index');
    this.call = call as CallName;
    this.argument = isOneOf(WHERE_CALLS, this.call) ? query.where : query;
    if (call === 'countBy') this.field = query.field;
    this.internals = Reflect.get(index, INDEX);
    this.hash =
      typeof query.anchor === 'number'
        ? undefined
        : `${this.internals.hashOfScope!()} ${JSON.stringify(args, inOneOrder)}`;
  }

  /** Whether a view of this request can be steered to the other. */
  isOfSameView(other: IndexRequest): boolean {
    return this.call === other.call && this.field === other.field && isSameQuery(this.index, other.index);
  }

  equals(other: IndexRequest): boolean {
    return this.isOfSameView(other) && isSameQuery(this.argument, other.argument);
  }
}

/** Has JSON write an object's fields by name, and a BigInt as text. */
function inOneOrder(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/**
 * The index's own complaints about a query start with the call's name, and the client may read them. What a field's
 * function has thrown stays hidden, as any error of the application does.
 */
export function asRefusal(error: unknown): unknown {
  const isOfQuery =
    (error instanceof TypeError || error instanceof RangeError) &&
    /^(index\.\w+: |an index has no call )/.test(error.message);
  return isOfQuery ? new Refusal(error.message) : error;
}
