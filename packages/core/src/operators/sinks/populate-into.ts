import type { MonoTypeOperatorFunction } from 'rxjs';
import { type ChangeSet, type ItemOf, isSame } from '../../changes/change-set.js';
import { transaction } from '../../propagation/transaction.js';
import { ADD, type Delta, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { type Operating, operator } from '../../rows/boundary/operator.js';
import { Rekeying } from '../../rows/kept/rekeying.js';
import { type Editable, sourceOf } from '../../sources/editable.js';
import type { SourceCache } from '../../sources/source-cache.js';
import type { SourceList } from '../../sources/source-list.js';
import { NO_ROW } from '../../structures/column.js';
import type { BindTarget } from './bind.js';

/**
 * Adds a stream's items to a source, keeps them up to date there, and passes the stream on. The source's other
 * content is left alone, so several streams may feed one. A list gets new items at its end. In a cache the last
 * write wins a key, and when that item leaves, another stream's takes its place. Unsubscribing removes nothing.
 *
 * Cost: O(1) a change for a cache; for a list O(log n) an add, and O(n) an edit with other changes.
 * @example
 * for (const market of markets) market.connect().pipe(populateInto(offers)).subscribe();
 */
export function populateInto<S extends ChangeSet>(
  target: Exclude<BindTarget<ItemOf<NoInfer<S>>>, unknown[] | { delete: unknown }>,
): MonoTypeOperatorFunction<S> {
  type T = ItemOf<S>;
  const source = sourceOf('populateInto(target)', target as unknown as Editable<ChangeSet>) as unknown as
    SourceList<T> | SourceCache<T, unknown>;
  return operator<T>(
    'populateInto',
    (vertex) => {
      const write = 'keyOf' in source ? cacheWriter(source, vertex) : listWriter(source);
      let isInStep = false;
      return (delta) => {
        if (delta.initial) vertex.rerunOnRollback(() => (isInStep = false));
        transaction(() => write(delta, !isInStep));
        isInStep = true;
        if (!delta.isBlank) vertex.emit(delta);
      };
    },
    'both',
  );
}

/** @param isFirst Whether the target has none of the items yet. */
type Writer<T> = (delta: Delta<T>, isFirst: boolean) => void;

/** For each cache, what each of its streams holds. */
const feeders = new WeakMap<object, Set<Rekeying<never>>>();

function cacheWriter<T>(cache: SourceCache<T, unknown>, vertex: Operating): Writer<T> {
  const all = (feeders.get(cache) ?? new Set()) as Set<Rekeying<T>>;
  const own = new Rekeying('populateInto', cache.keyOf);
  feeders.set(cache, all.add(own) as Set<never>);
  vertex.onTeardown(() => all.delete(own));
  return (input, isFirst) => {
    own.update(input);
    const delta = own.seal();
    if (isFirst) cache.addOrUpdateMany(own.rows.itemsOf());
    for (let i = 0; !isFirst && i < delta.length; i++) {
      const [key, reason] = [own.rows.key(delta.row(i)), delta.reason(i)];
      if (reason === ADD || reason === REPLACE) cache.addOrUpdate(delta.item(i));
      else if (!isSame(cache.get(key), delta.previous(i))) continue;
      else if (reason === REFRESH) cache.refresh(key);
      else {
        const heir = [...all].find(({ rows }) => rows.rowOf(key) !== NO_ROW)?.rows;
        if (heir) cache.addOrUpdate(heir.item(heir.rowOf(key)));
        else cache.remove(key);
      }
    }
    own.release();
  };
}

function listWriter<T>(list: SourceList<T>): Writer<T> {
  return (delta, isFirst) => (isFirst ? list.addRange(delta.rows.itemsOf()) : writeToList(list, delta));
}

/** Others may have moved the items, so they are found by identity, in one pass. */
function writeToList<T>(list: SourceList<T>, delta: Delta<T>): void {
  const added: T[] = [];
  const sought = new Map<T, number[]>();
  for (let i = 0; i < delta.length; i++) {
    if (delta.reason(i) === ADD) added.push(delta.item(i));
    else if (delta.reason(i) >= REFRESH && !sought.get(delta.previous(i))?.push(i))
      sought.set(delta.previous(i), [i]);
  }
  let index = 0;
  for (const item of sought.size > 0 ? list.items : []) {
    const i = sought.get(item)?.pop();
    const reason = i === undefined ? undefined : delta.reason(i);
    if (reason === REMOVE) list.removeAt(index--);
    else if (reason === REPLACE) list.replaceAt(index, delta.item(i!));
    else if (reason === REFRESH) list.refreshAt(index);
    index++;
  }
  for (const i of [...sought.values()].flat()) if (delta.reason(i) === REPLACE) added.push(delta.item(i));
  list.addRange(added);
}
