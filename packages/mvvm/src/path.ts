import { EMPTY, type Observable, filter, isObservable, map, merge, of, startWith, switchMap } from 'rxjs';
import { rawOf } from './vue-proxies.js';

/**
 * `P`, if it is a property of `T` or a dotted path into it. It branches on the path alone, so that it also
 * works on `this` inside a class.
 * @example
 * const path: Path<Session, 'user.name'> = 'user.name';
 */
export type Path<T, P> = P extends `${infer Head}.${infer Rest}`
  ? `${Head & keyof T}.${Path<NonNullable<T[Head & keyof T]>, Rest> & string}`
  : P & keyof T;

/**
 * The type at a path; with `undefined` if a parent may be missing.
 * @example
 * type Name = ValueAt<{ user: User | null }, 'user.name'>; // string | undefined
 */
export type ValueAt<T, P> = P extends `${infer Head}.${infer Rest}`
  ? | ValueAt<NonNullable<T[Head & keyof T]>, Rest>
    | ([T[Head & keyof T] & (null | undefined)] extends [never] ? never : undefined)
  : T[P & keyof T];

/**
 * Several paths into `T`.
 * @example
 * const paths: Paths<Login, ['name', 'password']> = ['name', 'password'];
 */
export type Paths<T, P extends readonly string[]> = { [I in keyof P]: P[I] & Path<T, P[I]> };

/**
 * The types at several paths.
 * @example
 * type Fields = ValuesAt<Login, ['name', 'password']>; // [string, string]
 */
export type ValuesAt<T, P extends readonly string[]> = { -readonly [I in keyof P]: ValueAt<T, P[I]> };

type Holder = Record<string, unknown> | null | undefined;

/** Some paths into one object. */
export class WatchedPaths {
  private readonly paths: string[][];
  private readonly root: object;

  constructor(call: string, root: object, paths: readonly unknown[]) {
    if (!isObservable((root as Holder)?.propertyChanged)) {
      throw new TypeError(`${call}: the object has no propertyChanged Observable; make it a ReactiveObject`);
    }
    if (paths.length === 0 || paths.some((path) => typeof path !== 'string' || path === '')) {
      throw new TypeError(`${call}: expected one or more property names`);
    }
    this.root = rawOf(root);
    this.paths = paths.map((path) => (path as string).split('.'));
  }

  read(): unknown[] {
    return this.paths.map((names) =>
      names.reduce<unknown>((holder, name) => (holder as Holder)?.[name], this.root),
    );
  }

  /** Fires whenever a value may have changed, and once when all the listening is in place. */
  changes(): Observable<unknown> {
    return merge(...this.paths.map((names) => changesAlong(this.root as Holder, names)), of(undefined));
  }
}

/** It follows a replaced parent, and lets go of the old one. */
function changesAlong(holder: Holder, [name, ...rest]: string[]): Observable<unknown> {
  if (holder === null || holder === undefined) return EMPTY;
  const { propertyChanged } = holder;
  const own = isObservable(propertyChanged)
    ? propertyChanged.pipe(filter((change) => (change as { name: unknown }).name === name))
    : EMPTY;
  if (rest.length === 0) return own;
  return own.pipe(
    map(() => of(undefined)),
    startWith(EMPTY),
    switchMap((replaced) => merge(changesAlong(holder[name] as Holder, rest), replaced)),
  );
}
