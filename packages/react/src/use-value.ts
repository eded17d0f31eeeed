import type { DependencyList } from 'react';
import type { Observable } from 'rxjs';
import { useStream } from './use-stream.js';

/**
 * The latest value of a stream, such as an aggregate; undefined until it has one.
 *
 * Cost: one render a value.
 * @param deps As for `useItems`.
 * @example
 * const unread = useValue(mails.connect().pipe(filter(isUnread), count()), []);
 */
export function useValue<V>(stream: Observable<V>, deps: DependencyList = [stream]): V | undefined {
  return useStream<V | undefined>(() => stream, deps, undefined);
}
