import { type Observable, defer, finalize } from 'rxjs';
import { checkKey } from '../changes/arguments.js';
import type { CacheChangeSet } from '../changes/change-set.js';
import { Publisher } from '../propagation/publisher.js';
import type { Ending } from '../propagation/vertex.js';
import type { Collection, Follower } from './collection.js';

/** Routes each change to the watchers of its key, so that the other watchers cost nothing. */
class KeyWatchers<T, K> implements Follower<CacheChangeSet<T, K>> {
  readonly byKey = new Map<K, Publisher<T | undefined>>();
  private staged: Publisher<T | undefined>[] = [];

  stage({ changes }: CacheChangeSet<T, K>): void {
    if (this.byKey.size === 0) return;
    for (const { reason, key, item } of changes) {
      const publisher = this.byKey.get(key);
      if (!publisher) continue;
      publisher.stage(reason === 'remove' ? undefined : item);
      this.staged.push(publisher);
    }
  }

  deliver(): void {
    for (const publisher of this.staged.splice(0)) publisher.deliver();
  }

  end(ending: Ending): void {
    for (const publisher of this.byKey.values()) publisher.end(ending);
  }
}

export function watchKey<T, K>(
  cache: Collection<T, CacheChangeSet<T, K>> & { get(key: K): T | undefined },
  key: K,
): Observable<T | undefined> {
  checkKey('watch(key)', key);
  return defer(() => {
    const { byKey } = (cache.follower ??= new KeyWatchers<T, K>()) as KeyWatchers<T, K>;
    const publisher = byKey.get(key) ?? new Publisher<T | undefined>(cache.publisher.owner);
    publisher.ending = cache.publisher.ending;
    byKey.set(key, publisher);
    return publisher
      .open(() => cache.asPublished(() => cache.get(key)))
      .pipe(finalize(() => !publisher.observed && byKey.get(key) === publisher && byKey.delete(key)));
  });
}
