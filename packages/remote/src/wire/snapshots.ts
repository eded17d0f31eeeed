import { stringify } from 'devalue';
import { Tagged } from './flatten.js';
import { MOST_DIGITS } from './protocol.js';
import type { Types } from './types.js';

export interface SnapshotRules {
  readonly types: Types;
  /** Whether the reader has the feature `types`. */
  readonly readsTypes: boolean;
  /** Whether these are a request's arguments, which may hold fewer types than items may. */
  readonly isOfArgs?: boolean;
}

type Fields = Record<string, unknown>;

/** What devalue writes as a single entry. */
const LEAF = /^(ArrayBuffer|RegExp|URL|URLSearchParams|Temporal\..*)$/;
const BOXED = /^(Number|String|Boolean|BigInt)$/;

const SHORT = 8;

class Unsendable extends Error {
  path = '';
}

/**
 * Deep-copies values as they are now, for `flatten` to serialise later, so that later mutations are not sent. Anything
 * that cannot be sent is detected here. Objects that several values share are shared by their copies too.
 */
export class Snapshots {
  private readonly copies = new Map<object, unknown>();
  /** The path from the root to the current object, for finding cycles. */
  private readonly around: object[] = [];

  constructor(private readonly rules: SnapshotRules) {}

  of(value: unknown): unknown {
    try {
      return (!this.rules.isOfArgs && flatCopyOf(value)) || this.copy(value);
    } catch (error) {
      if (!(error instanceof Unsendable)) throw error;
      const where = error.path && ` at ${error.path}`;
      throw new TypeError(`Only plain data can be sent; found${where}: ${error.message}`, { cause: error });
    }
  }

  private copy(value: unknown): unknown {
    const { isOfArgs } = this.rules;
    if (typeof value === 'function' || typeof value === 'symbol') throw new Unsendable(`a ${typeof value}`);
    if (isOfArgs && typeof value === 'bigint' && String(value).length > MOST_DIGITS)
      throw new Unsendable(`a BigInt of more than ${MOST_DIGITS} digits`);
    if (typeof value !== 'object' || value === null) return value;
    if (!isOfArgs) return this.copies.get(value) ?? this.copyObject(value);
    if (this.around.includes(value)) throw new Unsendable('a cycle');
    this.around.push(value);
    const copy = this.copies.get(value) ?? this.copyObject(value);
    this.around.pop();
    return copy;
  }

  private copyObject(value: object): unknown {
    if (Array.isArray(value)) return this.copyArray(value);
    const prototype: unknown = Object.getPrototypeOf(value);
    // Another realm has another Object.prototype.
    if (prototype === null || Object.getPrototypeOf(prototype) === null)
      return this.copyFields(value as Fields);
    for (const [name, type] of Object.entries(this.rules.types)) {
      if (!type.is(value)) continue;
      this.needTypes(`an instance of ${name}`);
      const pair: unknown[] = [name];
      const copy = this.note(value, new Tagged('"Class"', [pair]));
      pair.push(this.copy(type.encode(value as never)));
      return copy;
    }
    return this.copyBuiltIn(value);
  }

  private copyBuiltIn(value: object): unknown {
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag === 'Date') return this.note(value, new Date((value as Date).getTime()));
    if (tag === 'Map' || tag === 'Set') {
      const parts =
        tag === 'Map' ? [...(value as Map<unknown, unknown>)].flat() : [...(value as Set<unknown>)];
      const copy = this.note(value, new Tagged(`"${tag}"`, parts));
      parts.forEach((part, i) => (parts[i] = this.child(part, tag === 'Map' ? i >> 1 : i)));
      return copy;
    }
    if (isInterval(value)) return this.note(value, this.copyFields({ ...value }));
    if (!this.rules.isOfArgs) {
      if (LEAF.test(tag)) return this.note(value, leafOf(value));
      if (BOXED.test(tag)) return this.note(value, new Tagged('"Object"', [value.valueOf()]));
      if (ArrayBuffer.isView(value)) {
        // Only the view's own bytes are copied: the rest of its buffer may hold other data, as Node's pooled Buffers
        // do.
        const { buffer } = new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice();
        return this.note(value, new Tagged(`"${tag}"`, [leafOf(buffer)]));
      }
    }
    throw new Unsendable(
      `an instance of ${value.constructor?.name || tag}, which the option types could name`,
    );
  }

  private copyArray(array: unknown[]): unknown {
    let length = 0;
    while (length < array.length && length in array) length++;
    if (length === array.length) {
      const copy = this.note(array, new Array<unknown>(length));
      for (let i = 0; i < length; i++) copy[i] = this.child(array[i], i);
      return copy;
    }
    const labels = Object.keys(array).filter((key) => String(Number(key) >>> 0) === key);
    const copy = this.note(array, new Tagged(`-7,${array.length}`, [], labels));
    for (const index of labels.map(Number)) copy.parts.push(this.child(array[index], index));
    return copy;
  }

  private copyFields(value: Fields): unknown {
    const fields = { ...value };
    if (Object.getOwnPropertySymbols(fields).length > 0) throw new Unsendable('a symbol as a key');
    const names = Object.keys(fields);
    // devalue refuses a field of this name, though JSON.parse creates it like any other.
    if (Object.hasOwn(fields, '__proto__')) {
      this.needTypes('a field named __proto__');
      const pairs: unknown[] = [];
      const copy = this.note(value, new Tagged('"Fields"', [pairs]));
      for (const name of names) pairs.push([name, this.child(fields[name], name)]);
      return copy;
    }
    if (Object.getPrototypeOf(value) === null) {
      const labels = names.map((name) => JSON.stringify(name));
      const copy = this.note(value, new Tagged('"null"', [], labels));
      for (const name of names) copy.parts.push(this.child(fields[name], name));
      return copy;
    }
    this.note(value, fields);
    for (const name of names) fields[name] = this.child(fields[name], name);
    return fields;
  }

  private child(value: unknown, key: string | number): unknown {
    try {
      return this.copy(value);
    } catch (error) {
      if (error instanceof Unsendable)
        error.path = (typeof key === 'string' ? `.${key}` : `[${key}]`) + error.path;
      throw error;
    }
  }

  /** Records an object's copy before its parts are copied, so that a cycle finds the copy. */
  private note<Copy>(value: object, copy: Copy): Copy {
    this.copies.set(value, copy);
    return copy;
  }

  private needTypes(what: string): void {
    if (!this.rules.readsTypes)
      throw new Unsendable(`${what}, for which the other side needs a later deltaset`);
  }
}

/** Most rows are plain objects of primitives and of short arrays of them, which need no record of what they share. */
function flatCopyOf(value: unknown): Fields | undefined {
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return;
  const copy: Fields = { ...value };
  for (const name in copy) {
    const field = copy[name];
    if (name === '__proto__') return;
    if (isPrimitive(field)) continue;
    // `includes` finds a hole too.
    if (
      !Array.isArray(field) ||
      field.length > SHORT ||
      field.includes(undefined) ||
      !field.every(isPrimitive)
    )
      return;
    copy[name] = field.slice();
  }
  return Object.getOwnPropertySymbols(copy).length === 0 ? copy : undefined;
}

function isPrimitive(value: unknown): boolean {
  return typeof value === 'object'
    ? value === null
    : typeof value !== 'function' && typeof value !== 'symbol';
}

/** An `interval` as pg parses it, whose fields are all that it holds. */
function isInterval(value: object): boolean {
  return 'toPostgres' in value && 'toISOString' in value;
}

function leafOf(value: object): Tagged {
  return new Tagged(stringify(value).slice('[['.length, -']]'.length));
}
