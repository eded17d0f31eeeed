import type { Observable } from 'rxjs';
import { checkKey } from '../changes/arguments.js';
import type { CacheChangeSet } from '../changes/change-set.js';
import { Publisher } from '../propagation/publisher.js';
import type { Ending } from '../propagation/receiver.js';
import { Stream } from '../propagation/stream.js';
import { type Delta, REMOVE } from '../rows/passed/delta.js';
import type { Collection, Watchers } from './collection.js';
import { SteadyMap } from '../structures/steady-map.js';

/** Routes each change to the watchers of its key, so that the other watchers cost nothing. */
class KeyWatchers<T, K> implements Watchers<T> {
  readonly byKey = new SteadyMap<K, Publisher<T | undefined>>();
  private staged: Publisher<T | undefined>[] = [];

  get observed(): boolean {
    return this.byKey.size > 0;
  }

  stage(delta: Delta<T>): void {
    for (let i = 0; this.byKey.size > 0 && i < delta.length; i++) {
      const publisher = this.byKey.get(delta.rows.key(delta.row(i)) as K);
      if (!publisher) continue;
      publisher.stage(delta.reason(i) === REMOVE ? undefined : delta.item(i));
      this.staged.push(publisher);
    }
  }

  deliver(): void {
    for (const publisher of this.staged.splice(0)) publisher.deliver();
  }

  end(ending: Ending): void {
    this.byKey.forEach((publisher) => publisher.end(ending));
  }
}

export function watchKey<T, K>(
  cache: Collection<T, CacheChangeSet<T, K>> & { get(key: K): T | undefined },
  key: K,
): Observable<T | undefined> {
  checkKey('watch(key)', key);
  return new Stream((receiver) => {
    const { byKey } = (cache.watchers ??= new KeyWatchers<T, K>()) as KeyWatchers<T, K>;
    const publisher = byKey.get(key) ?? new Publisher<T | undefined>(cache.publisher.owner);
    publisher.ending = cache.publisher.ending;
    byKey.set(key, publisher);
    publisher.subscribe(receiver, () => cache.asPublished(() => cache.get(key)));
    receiver.add(() => !publisher.observed && byKey.get(key) === publisher && byKey.delete(key));
    return undefined;
  });
}
