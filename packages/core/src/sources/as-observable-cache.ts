import type { Observable } from 'rxjs';
import type { CacheChangeSet } from '../changes/change-set.js';
import { checkKind } from '../changes/check-change.js';
import { RowInput } from '../rows/boundary/row-input.js';
import { CopiedTable } from '../rows/boundary/copied-table.js';
import { RowContent } from './content.js';
import type { ObservableCache } from './live-collection.js';
import { View } from './view.js';
import { watchKey } from './watch-key.js';

const NAME = 'asObservableCache';

class CacheView<T, K> extends View<T, CacheChangeSet<T, K>> implements ObservableCache<T, K> {
  declare protected readonly content: RowContent<T>;

  constructor(stream: Observable<CacheChangeSet<T, K>>) {
    const table = new CopiedTable<T>();
    super(new RowContent(table.rows));
    this.follow(NAME, stream, (vertex) => {
      const input = vertex.attach(new RowInput<T>(vertex, stream));
      return () => {
        const delta = input.read()!;
        if (delta.rows.kind === 'list') return checkKind(NAME, delta.rows, 'cache');
        const isFollowed = this.publisher.observed || this.watchers !== undefined;
        table.started = isFollowed;
        table.copy(delta);
        if (delta.extent > 0) this.snapshot = undefined;
        if (!isFollowed) return table.release();
        const news = table.publish();
        if (!news) return;
        this.stage(news);
        this.deliver();
      };
    });
  }

  get(key: K): T | undefined {
    return this.content.get(key);
  }

  has(key: K): boolean {
    return this.content.has(key);
  }

  keys(): K[] {
    const { rows } = this.content;
    return Array.from(rows.inOrder(), (row) => rows.key(row) as K);
  }

  watch(key: K): Observable<T | undefined> {
    return watchKey(this, key);
  }
}

/**
 * Keeps a cache stream's content readable until it is disposed. If the stream fails, its error reaches those
 * who `connect()`, and stands in `error`.
 *
 * Cost: O(1) a change.
 * @example
 * const late = asObservableCache(flights.connect().pipe(filter((flight) => flight.delay > 60)));
 * console.log(late.has(17));
 */
export function asObservableCache<T, K>(
  stream: Observable<CacheChangeSet<T, K>>,
): ObservableCache<T, K> & { readonly error: unknown } {
  return new CacheView(stream);
}
