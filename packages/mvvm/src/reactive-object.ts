import { type Handle, transaction } from 'deltaset';
import { type Observable, Subject } from 'rxjs';
import { handleOf } from './handle.js';
import { rawOf, tellReaders } from './vue-proxies.js';

/**
 * A change of one property.
 * @example
 * vm.propertyChanged.subscribe(({ name, value }: PropertyChange) => console.log(name, value));
 */
export interface PropertyChange {
  readonly name: PropertyKey;
  readonly value: unknown;
  readonly previous: unknown;
}

/**
 * An object that says when its properties change, which is what `whenAnyValue` and `autoRefresh` listen to.
 * One set, or all sets inside a `transaction`, reach a collection view as one changeset. A transaction that
 * fails does not put properties back; views follow their new values.
 *
 * Cost: O(listeners) a set.
 * @example
 * class Search extends ReactiveObject { \@reactive accessor text = ''; }
 */
export class ReactiveObject {
  #changing: Subject<PropertyChange> | undefined;
  #changed: Subject<PropertyChange> | undefined;
  #delays = 0;
  #delayed: Map<PropertyKey, PropertyChange> | undefined;

  /** Fires before a property changes, while it still has the old value. It is never delayed. */
  get propertyChanging(): Observable<PropertyChange> {
    return (rawOf(this).#changing ??= new Subject()).asObservable();
  }

  /** Fires after a property has changed. */
  get propertyChanged(): Observable<PropertyChange> {
    return (rawOf(this).#changed ??= new Subject()).asObservable();
  }

  /**
   * For a setter: if `value` differs from the property's by `Object.is`, calls `store` between the two
   * notifications. Returns whether it did.
   * @example
   * set name(value) { this.raiseAndSetIfChanged('name', value, () => (this.#name = value)); }
   */
  raiseAndSetIfChanged<K extends keyof this>(
    name: K,
    value: this[K],
    store: (value: this[K]) => void,
  ): boolean {
    if (typeof store !== 'function') {
      throw new TypeError(
        `raiseAndSetIfChanged(name, value, store): store must be a function that keeps ${String(name)}`,
      );
    }
    const self = rawOf(this);
    const previous = self[name];
    if (Object.is(previous, value)) return false;
    const change = { name, value, previous };
    self.#changing?.next(change);
    store(value);
    self.#raise(change);
    return true;
  }

  /** Says that a property has changed by other means, as a getter over other properties does. */
  raisePropertyChanged(name: keyof this): void {
    const self = rawOf(this);
    self.#raise({ name, value: self[name], previous: undefined });
  }

  /** Holds `propertyChanged` back until every handle is disposed; then it fires once for each changed property. */
  delayChangeNotifications(): Handle {
    const self = rawOf(this);
    self.#delays++;
    return handleOf(() => {
      const delayed = self.#delayed;
      if (--self.#delays > 0 || !delayed) return;
      self.#delayed = undefined;
      transaction(() => delayed.forEach((change) => self.#raise(change)));
    });
  }

  #raise(change: PropertyChange): void {
    const changed = this.#changed;
    tellReaders(this);
    if (this.#delays > 0) {
      const { previous } = this.#delayed?.get(change.name) ?? change;
      (this.#delayed ??= new Map()).set(change.name, { ...change, previous });
    } else if (changed?.observed) {
      transaction(() => changed.next(change));
    }
  }
}

export function checkReactive(call: string, target: ReactiveObject): void {
  if (typeof target?.raiseAndSetIfChanged !== 'function')
    throw new TypeError(`${call}: the object must extend ReactiveObject`);
}
