import type { Observable } from 'rxjs';
import type { CacheChangeSet, ChangeSet } from '../../changes/change-set.js';
import type { Vertex } from '../../propagation/vertex.js';
import { Collection } from '../../sources/collection.js';
import { watchKey } from '../../sources/watch-key.js';
import type { GroupContent } from './group-content.js';

/** A group as users get it. */
export class LiveGroup<T> extends Collection<T, ChangeSet<T>> {
  declare protected readonly content: GroupContent<T>;

  constructor(
    readonly key: unknown,
    content: GroupContent<T>,
    owner: Vertex,
  ) {
    super(content, owner);
  }

  get(key: unknown): T | undefined {
    return this.keyed('get').get(key);
  }

  has(key: unknown): boolean {
    return this.keyed('has').has(key);
  }

  watch(key: unknown): Observable<T | undefined> {
    this.keyed('watch');
    return watchKey(this as LiveGroup<T> & Collection<T, CacheChangeSet<T, unknown>>, key);
  }

  private keyed(method: string): GroupContent<T> {
    if (this.content.kind === 'cache') return this.content;
    throw new TypeError(`${method}(key): the group of a list has no keys; use addKey before group`);
  }
}
