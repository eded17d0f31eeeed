import {
  type ObservableCache,
  SourceCache,
  type Writes,
  asObservableCache,
  createWrites,
  withWrites,
} from 'deltaset';
import type { Observable } from 'rxjs';

export type Issue = { id: string; title: string; version: number; draftId?: string };
/** What a push brings, and the answer to a save. */
export type News = { rows: Issue[]; removed: string[] };

export function editIssues(
  url: string,
  pushes: Observable<News>,
): [ObservableCache<Issue, string>, Writes<Issue, string>] {
  const confirmed = new SourceCache((issue: Issue) => issue.id);
  const gone = new Set<string>();
  // An answer and a push travel apart, so either may be the older.
  const take = ({ rows, removed }: News): void =>
    confirmed.edit(() => {
      for (const id of removed) gone.add(id);
      confirmed.removeMany(removed);
      for (const row of rows)
        if (!gone.has(row.id) && row.version > (confirmed.get(row.id)?.version ?? -1))
          confirmed.addOrUpdate(row);
    });
  pushes.subscribe(take);

  const writes = createWrites({
    keyOf: (issue: Issue) => issue.id,
    addedAs: (issue) => issue.draftId,
    async save(changes, { id, confirm }) {
      const headers = { 'Content-Type': 'application/json', 'Idempotency-Key': id };
      const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(changes) });
      if (!response.ok) throw new Error(await response.text());
      const news: News = await response.json();
      confirm(() => take(news));
    },
  });
  return [asObservableCache(confirmed.connect().pipe(withWrites(writes))), writes];
}
