import type { OperatorFunction } from 'rxjs';
import { checkAnswer, checkFunction, checkKey } from '../../changes/arguments.js';
import { type CacheChangeSet, type ChangeSet, type ItemOf } from '../../changes/change-set.js';
import { operator } from '../../rows/boundary/operator.js';
import { ADD, MOVE, REMOVE } from '../../rows/passed/delta.js';
import { Column } from '../../structures/column.js';
import { areEqual, toScalar } from '../../values/equality.js';
import { type KeyCount, Tallies, Tally } from './tallies.js';

const CALL = 'countBy(keyOf)';

/** Undefined is counted under null. */
type Counted<G> = G extends readonly (infer Key)[] ? WithNull<Key> : WithNull<G>;
type WithNull<Key> = Key extends undefined ? Key | null : Key;
type CacheKey<Key> = Key extends Date ? number : Key;

/**
 * A cache of `{ key, count }`, for each key that some item has. An array from `keyOf` counts once under each of its keys.
 * Keys are equal as an index's values are: Dates by their time, bytes by their content, and all blanks as null.
 *
 * Cost: O(1) a change and key.
 * @example
 * issues.connect().pipe(countBy((issue) => issue.labels));
 */
export function countBy<S extends ChangeSet, G>(
  keyOf: (item: ItemOf<S>) => G,
): OperatorFunction<S, CacheChangeSet<KeyCount<Counted<G>>, CacheKey<Counted<G>>>> {
  checkFunction(CALL, 'keyOf', keyOf);
  return operator<ItemOf<S>>('countBy', (vertex) => {
    const tallies = new Tallies((value) => value);
    const byRow = new Column<Tally | Tally[]>();
    const tallyOf = (key: unknown): Tally =>
      tallies.of(toScalar(Array.isArray(key) ? checkKey(CALL, key) : checkAnswer(CALL, key)));
    const add = (counted: Tally | Tally[], step: number): void => {
      if (counted instanceof Tally) tallies.add(counted, step);
      else for (let i = 0; i < counted.length; i++) tallies.add(counted[i], step);
    };
    vertex.trace?.remembers<ItemOf<S>>((item, row) => {
      const keys = [keyOf(item)].flat().map(toScalar);
      const counted = [byRow.get(row)!].flat().map(({ value }) => value);
      return (
        keys.every((key) => counted.some((value) => areEqual(key, value))) &&
        counted.every((value) => keys.some((key) => areEqual(key, value)))
      );
    });
    return (delta) => {
      const { length } = delta;
      if (delta.initial) byRow.reserve(delta.rows.members.width, length);
      for (let i = 0; i < length; i++) {
        const row = delta.row(i);
        const reason = delta.reason(i);
        if (reason === MOVE) continue;
        if (reason !== ADD) add(byRow.get(row)!, -1);
        let counted: Tally | Tally[] | undefined;
        if (reason !== REMOVE) {
          const key = keyOf(delta.item(i));
          counted = !Array.isArray(key)
            ? tallyOf(key)
            : key.length === 1
              ? tallyOf(key[0])
              : distinct(key.map(tallyOf));
          add(counted, 1);
        }
        byRow.set(row, counted);
      }
      vertex.emitChanges('cache', tallies.take());
    };
  });
}

function distinct(tallies: Tally[]): Tally[] {
  const isShort = tallies.length <= 8;
  for (let i = 1; i < tallies.length; i++)
    if (!isShort || tallies.indexOf(tallies[i]) < i) return [...new Set(tallies)];
  return tallies;
}
