import { useMemo, useSyncExternalStore } from 'react';
import type { z } from 'zod';
import { FACETS, Query } from '../data/model.js';

export type IssueQuery = z.infer<typeof Query>;
export type Key = IssueQuery['closed'][number];

const EVERYTHING: IssueQuery = { text: '', filters: {}, sort: 'id', desc: false, closed: [] };

/** A URL that is no query shows everything. */
function read(params: URLSearchParams): IssueQuery {
  const keys = (name: string): unknown[] =>
    params.getAll(name).map((text) => (text === 'none' ? null : /^\d+$/.test(text) ? Number(text) : text));
  const { data } = Query.safeParse({
    text: params.get('q') ?? '',
    filters: Object.fromEntries(FACETS.map((name) => [name, keys(name)])),
    sort: params.get('sort') ?? 'id',
    desc: params.has('desc'),
    group: params.get('group') ?? undefined,
    closed: keys('closed'),
  });
  return data ?? EVERYTHING;
}

function write({ text, filters, sort, desc, group, closed }: IssueQuery, params: URLSearchParams): void {
  const fields = {
    q: text || [],
    sort: sort === 'id' ? [] : sort,
    desc: desc ? '' : [],
    group: group ?? [],
    closed,
  };
  for (const [name, values] of [
    ...Object.entries(fields),
    ...FACETS.map((name) => [name, filters[name] ?? []] as const),
  ]) {
    params.delete(name);
    for (const value of [values].flat()) params.append(name, `${value ?? 'none'}`);
  }
}

/** Changes part of the query. Back undoes each change, except each further letter of a search. */
export function setQuery(change: (query: IssueQuery) => Partial<IssueQuery>): void {
  const url = new URL(location.href);
  const before = read(url.searchParams);
  const changes = change(before);
  write({ ...before, ...changes }, url.searchParams);
  history[changes.text && before.text ? 'replaceState' : 'pushState'](null, '', url);
  dispatchEvent(new PopStateEvent('popstate'));
}

function subscribe(onChange: () => void): () => void {
  addEventListener('popstate', onChange);
  return () => removeEventListener('popstate', onChange);
}

/** The query, which lives in the URL and nowhere else. */
export function useQuery(): IssueQuery {
  const search = useSyncExternalStore(subscribe, () => location.search);
  return useMemo(() => read(new URLSearchParams(search)), [search]);
}

export const toggled = <V>(values: readonly V[], value: V): V[] =>
  values.includes(value) ? values.filter((each) => each !== value) : [...values, value];
