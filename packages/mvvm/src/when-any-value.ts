import type { NotifiesPropertyChanged } from 'deltaset';
import {
  EMPTY,
  type Observable,
  type ObservedValueOf,
  distinctUntilChanged,
  map,
  merge,
  switchMap,
} from 'rxjs';
import { type Path, type Paths, type ValueAt, type ValuesAt, WatchedPaths } from './path.js';
import { sameElements } from './state.js';

/**
 * A property's current value, then each different one. A path such as `'user.name'` follows a replaced
 * parent, and gives undefined while a parent is missing.
 *
 * Cost: O(path length) a change.
 * @example
 * whenAnyValue(search, 'text').pipe(debounceTime(200));
 */
export function whenAnyValue<T extends NotifiesPropertyChanged, P extends string>(
  source: T,
  path: P & Path<T, P>,
  // Without NoInfer, TypeScript takes a field that pipes `whenAnyValue(this, …)` to depend on itself.
): Observable<NoInfer<ValueAt<T, P>>>;
/**
 * What a selector makes of several properties, now and whenever that differs.
 * @example
 * whenAnyValue(login, 'name', 'password', (name, password) => name !== '' && password.length > 6);
 */
export function whenAnyValue<T extends NotifiesPropertyChanged, const P extends readonly string[], R>(
  source: T,
  ...args: [...paths: Paths<T, P>, select: (...values: ValuesAt<T, P>) => R]
): Observable<R>;
/**
 * Several properties as a tuple, now and whenever one differs.
 * @example
 * whenAnyValue(point, 'x', 'y').subscribe(([x, y]) => draw(x, y));
 */
export function whenAnyValue<
  T extends NotifiesPropertyChanged,
  const P extends readonly [string, string, ...string[]],
>(source: T, ...paths: Paths<T, P>): Observable<NoInfer<ValuesAt<T, P>>>;
export function whenAnyValue(source: object, ...args: unknown[]): Observable<unknown> {
  const select =
    typeof args.at(-1) === 'function' ? (args.pop() as (...values: unknown[]) => unknown) : undefined;
  const tuples = valuesAt('whenAnyValue', source, args);
  if (select)
    return tuples.pipe(
      map((values) => select(...values)),
      distinctUntilChanged(Object.is),
    );
  return args.length === 1 ? tuples.pipe(map(([value]) => value)) : tuples;
}

/**
 * The values of the Observables that some properties hold, following each property to its latest Observable.
 *
 * Cost: O(path length) a change.
 * @example
 * whenAnyObservable(editor, 'document.saved').subscribe(showToast);
 */
export function whenAnyObservable<
  T extends NotifiesPropertyChanged,
  const P extends readonly [string, ...string[]],
>(source: T, ...paths: Paths<T, P>): Observable<ObservedValueOf<ValuesAt<T, P>[number]>>;
export function whenAnyObservable(source: object, ...paths: unknown[]): Observable<unknown> {
  const follow = switchMap(([stream]: readonly unknown[]) => (stream ?? EMPTY) as Observable<unknown>);
  return merge(...paths.map((path) => valuesAt('whenAnyObservable', source, [path]).pipe(follow)));
}

/** All values are read afresh at each change, so a tuple never mixes old ones with new. */
function valuesAt(call: string, source: object, paths: unknown[]): Observable<readonly unknown[]> {
  const watched = new WatchedPaths(call, source, paths);
  return watched.changes().pipe(
    map(() => watched.read()),
    distinctUntilChanged(sameElements),
  );
}
