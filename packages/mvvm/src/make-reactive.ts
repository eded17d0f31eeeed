import { ReactiveObject, checkReactive } from './reactive-object.js';
import { rawOf, readRaw } from './vue-proxies.js';

/**
 * Makes plain fields notify, as `@reactive accessor` does, without decorators. Call it in the constructor.
 *
 * Cost: O(1) a field.
 * @example
 * class Search extends ReactiveObject { text = ''; constructor() { super(); makeReactive(this, 'text'); } }
 */
export function makeReactive<T extends ReactiveObject>(target: T, ...names: (keyof T)[]): void {
  checkReactive('makeReactive(target, ...names)', target);
  for (const name of names) {
    let current = rawOf(target)[name];
    Object.defineProperty(target, name, {
      enumerable: true,
      configurable: true,
      get() {
        readRaw(this);
        return current;
      },
      set: (value) => target.raiseAndSetIfChanged(name, value, () => (current = value)),
    });
  }
}

/**
 * A ReactiveObject with a notifying property for each of the values. Getters are kept as they are.
 *
 * Cost: O(1) a property.
 * @example
 * const todo = reactiveObject({ title: 'milk', done: false });
 */
export function reactiveObject<T extends object>(values: T): ReactiveObject & T {
  if (typeof values !== 'object' || values === null)
    throw new TypeError('reactiveObject(values): values must be an object');
  const descriptors = Object.getOwnPropertyDescriptors(values);
  const taken = Object.keys(values).find(
    (name) => name !== 'constructor' && Object.hasOwn(ReactiveObject.prototype, name),
  );
  if (taken) throw new TypeError(`reactiveObject(values): ${taken} is a member of ReactiveObject; rename it`);
  const target = new ReactiveObject() as ReactiveObject & T;
  for (const [name, descriptor] of Object.entries<PropertyDescriptor>(descriptors)) {
    Object.defineProperty(target, name, { ...descriptor, configurable: true });
    if ('value' in descriptor) makeReactive(target, name as keyof T);
  }
  return target;
}
