import { unflatten } from 'devalue';
import { flatten } from './flatten.js';
import { type SnapshotRules, Snapshots } from './snapshots.js';
import type { Types } from './types.js';

export function encode(value: unknown, rules: SnapshotRules): string {
  return [...flatten(new Snapshots(rules).of(value))].join('');
}

/** Whether only a reader with the feature `types` can decode this text. */
export function needsTypes(encoded: string): boolean {
  return /\["(Class|Fields)",/.test(encoded);
}

/** @param types Without them, an instance stays the pair of its type's name and its data. */
export function decode(flattened: unknown, types: Types | undefined): unknown {
  return unflatten(flattened as number, {
    Class(pair: [name: string, data: never]) {
      if (!types) return pair;
      if (typeof pair[0] !== 'string' || !Object.hasOwn(types, pair[0]))
        throw new TypeError(`the option types has no ${String(pair[0]).slice(0, 100)}`);
      return types[pair[0]].decode(pair[1]);
    },
    Fields: Object.fromEntries,
    // Older servers wrap a part of a buffer in `Bytes`, and send the `isOpen` of a `groupedRows` header separately.
    Bytes: (bytes: unknown) => bytes,
    Header: ([fields, isOpen]: [object, unknown]) => Object.assign(fields, { isOpen }),
  });
}
