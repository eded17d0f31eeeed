import type { ChangeSet, Connectable } from 'deltaset';
import { type DependencyList, useMemo, useSyncExternalStore } from 'react';
import { type Observable, isObservable } from 'rxjs';
import { StreamStore } from './stream-store.js';

export function useStream<V>(
  create: () => Observable<V>,
  deps: DependencyList,
  fallback: V,
  equals?: (a: V, b: V) => boolean,
): V {
  const store = useMemo(() => new StreamStore(create(), fallback, equals), deps);
  return useSyncExternalStore(store.subscribe, store.read, store.read).value;
}

export function streamOf<S extends ChangeSet>(hook: string, source: Connectable<S>): Observable<S> {
  if (isObservable(source)) return source;
  if (typeof source?.connect === 'function') return source.connect();
  throw new TypeError(`${hook}: expected a stream of changesets or a live collection, got ${String(source)}`);
}

export const NO_ITEMS: readonly never[] = /* @__PURE__ */ Object.freeze([]);

export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}
