import type { DependencyList } from 'react';
import { type Observable, isObservable } from 'rxjs';
import { type HookOptions, checkDeps, useStream } from './use-stream.js';

/**
 * The latest value of a stream, such as an aggregate; undefined until it has one.
 *
 * Cost: one render a value.
 * @param deps As for `useItems`.
 * @example
 * const unread = useValue(mails.connect().pipe(filter(isUnread), count()), []);
 */
export function useValue<V>(
  stream: Observable<V>,
  deps: DependencyList = [stream],
  options?: HookOptions<NoInfer<V> | undefined>,
): V | undefined {
  if (!isObservable(stream)) throw new TypeError(`useValue: expected an Observable, got ${String(stream)}`);
  return useStream<V | undefined>(
    {
      hook: 'useValue',
      source: stream,
      open: () => stream,
      input: undefined,
      fallback: undefined,
      equals: Object.is,
    },
    checkDeps('useValue', deps),
    options,
  );
}
