import { type Observable, filter, isObservable } from 'rxjs';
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
  return property === undefined
    ? item.propertyChanged
    : item.propertyChanged.pipe(filter(({ name }) => name === property));
}
