import { SteadyMap } from '../structures/steady-map.js';
import { type Scalar, areEqualByClass, hashOf, mayCollide } from './equality.js';

/** A Map whose keys compare by the rule for values. A caller that has a key's hash already may pass it. */
export class ValueMap<V> {
  size = 0;
  private readonly byHash = new SteadyMap<unknown, V>();
  /** The keys that are value types: by hash, all that have it. */
  private buckets: SteadyMap<unknown, { key: object; value: V }[]> | undefined = undefined;

  get(key: Scalar, hash = hashOf(key)): V | undefined {
    if (typeof key !== 'object' || !mayCollide(hash)) return this.byHash.get(hash);
    return this.buckets?.get(hash)?.find((entry) => areEqualByClass(entry.key, key as object))?.value;
  }

  /** Adds a key that is not there. */
  add(key: Scalar, value: V, hash = hashOf(key)): void {
    this.size++;
    if (!mayCollide(hash)) return this.byHash.set(hash, value);
    const buckets = (this.buckets ??= new SteadyMap());
    buckets.set(hash, [...(buckets.get(hash) ?? []), { key: key as object, value }]);
  }

  /** Deletes the entry that has this hash and this very value. It asks no `equals`, so it cannot miss. */
  delete(hash: unknown, value: V): void {
    this.size--;
    if (!mayCollide(hash)) return void this.byHash.delete(hash);
    const rest = this.buckets!.get(hash)!.filter((entry) => entry.value !== value);
    if (rest.length > 0) this.buckets!.set(hash, rest);
    else this.buckets!.delete(hash);
  }

  forEach(visit: (value: V) => void): void {
    this.byHash.forEach(visit);
    this.buckets?.forEach((entries) => entries.forEach(({ value }) => visit(value)));
  }
}
