import { type Observable, isObservable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';

/**
 * A stream of changesets, or a collection that gives one.
 * @example
 * const input: Connectable<ListChangeSet<string>> = new SourceList(['a']);
 */
export type Connectable<S> = Observable<S> | { connect(): Observable<S> };

export function streamOf<S>(source: Connectable<S>): Observable<S> {
  return isConnectable(source) && !isObservable(source) ? source.connect() : (source as Observable<S>);
}

export function isConnectable(value: unknown): value is Connectable<ChangeSet> {
  return isObservable(value) || typeof (value as { connect?: unknown } | undefined)?.connect === 'function';
}
