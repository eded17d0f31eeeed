import { transaction } from 'deltaset';
import { BehaviorSubject, type Observable } from 'rxjs';
import { watch } from 'vue';

/** A query that follows the refs which `build` reads, for as long as the component lives. */
export function useQuery<const Query>(build: () => Query): Observable<Query> {
  const queries = new BehaviorSubject(build());
  watch(build, (query) => transaction(() => queries.next(query)));
  return queries;
}
