import { EMPTY, type Observable, defer, filter, isObservable, map, merge, startWith, switchMap } from 'rxjs';
import { describe } from '../../changes/arguments.js';

/**
 * An object that says when a property has changed, as a ReactiveObject and a ReactiveList do.
 * @example
 * const row: NotifiesPropertyChanged = { propertyChanged: new Subject<{ name: string }>() };
 */
export interface NotifiesPropertyChanged {
  /** Fires after a property has changed. */
  readonly propertyChanged: Observable<{ readonly name: PropertyKey }>;
}

/**
 * A property of `T`, or a dotted path that starts with one.
 * @example
 * const path: PropertyPath<Order> = 'buyer.vip';
 */
export type PropertyPath<T> = keyof T | `${keyof T & string}.${string}`;

/**
 * The type at a property or a dotted path; with `undefined` if a parent may be missing.
 * @example
 * type Vip = PropertyValue<{ buyer?: { vip: boolean } }, 'buyer.vip'>; // boolean | undefined
 */
export type PropertyValue<T, P> = P extends keyof T
  ? T[P]
  : P extends `${infer Head extends keyof T & string}.${infer Rest}`
    ? PropertyValue<NonNullable<T[Head]>, Rest> | (T[Head] extends NonNullable<T[Head]> ? never : undefined)
    : never;

type Holder = Record<PropertyKey, unknown> | null | undefined;

export function checkProperty(call: string, property: unknown): void {
  if (!['undefined', 'string', 'number', 'symbol'].includes(typeof property)) {
    throw new TypeError(`${call}: property must be a property's name, got ${describe(property)}`);
  }
}

export function propertyChangesOf(
  operatorName: string,
  item: NotifiesPropertyChanged,
  property: PropertyKey | undefined,
): NotifiesPropertyChanged['propertyChanged'] {
  if (!isObservable(item?.propertyChanged)) {
    throw new TypeError(
      `${operatorName}: an item, ${describe(item)}, has no propertyChanged Observable. Make it a ReactiveObject, ` +
        `or name its stream with autoRefreshOn or mergeMany`,
    );
  }
  if (property === undefined) return item.propertyChanged;
  const names = namesOf(item, property);
  if (names.length === 1) return changesOf(item, property);
  return defer(() => {
    let latest = valueAt(item, property);
    return changesAlong(item, names).pipe(
      filter(() => !Object.is(latest, (latest = valueAt(item, property)))),
      map(() => ({ name: property })),
    );
  });
}

export function valueAt(item: object, property: PropertyKey): unknown {
  return namesOf(item, property).reduce<unknown>((holder, name) => (holder as Holder)?.[name], item);
}

/** A property may have a dot in its own name. */
function namesOf(item: object, property: PropertyKey): PropertyKey[] {
  return typeof property === 'string' && !(property in item) ? property.split('.') : [property];
}

function changesOf(holder: unknown, property: PropertyKey): NotifiesPropertyChanged['propertyChanged'] {
  const changes = (holder as Partial<NotifiesPropertyChanged> | undefined)?.propertyChanged;
  return isObservable(changes) ? changes.pipe(filter(({ name }) => name === property)) : EMPTY;
}

/** It follows a replaced parent, and lets go of the old one. */
function changesAlong(holder: unknown, [name, ...rest]: PropertyKey[]): Observable<unknown> {
  const own = changesOf(holder, name);
  if (rest.length === 0) return own;
  return merge(
    own.pipe(
      startWith(undefined),
      switchMap(() => changesAlong((holder as Holder)?.[name], rest)),
    ),
    own,
  );
}
