import { type ReactiveObject, checkReactive } from './reactive-object.js';
import { refuseSet } from './to-property.js';
import { rawOf, readRaw } from './vue-proxies.js';

/** What a decorator gets under TypeScript's `experimentalDecorators`. A plain field has no descriptor. */
type Legacy = [prototype: object, name: string | symbol, descriptor?: PropertyDescriptor];
type Standard = [target: Accessors, context: ClassAccessorDecoratorContext];
type Accessors = ClassAccessorDecoratorTarget<ReactiveObject, unknown>;

const isLegacy = (args: unknown[]): args is Legacy => typeof args[1] !== 'object';

/** The accessor that a decorator of either kind stands on. */
function accessorOf(decorator: string, cure: string, args: Legacy | Standard): Accessors & { name: never } {
  const [accessor, name] = isLegacy(args)
    ? [args[2], args[1]]
    : [args[1].kind === 'accessor' && !args[1].private ? args[0] : undefined, args[1].name];
  if (!accessor?.get || !accessor.set) {
    throw new TypeError(
      `${decorator} goes on a public accessor: write "${decorator} accessor ${String(name)}", or call ${cure} in the constructor`,
    );
  }
  return { get: accessor.get, set: accessor.set, name: name as never };
}

/**
 * Makes an `accessor` of a ReactiveObject notify when it is set to a different value.
 *
 * Cost: O(listeners) a set.
 * @example
 * class Search extends ReactiveObject { \@reactive accessor text = ''; }
 */
export function reactive<This extends ReactiveObject, V>(
  target: ClassAccessorDecoratorTarget<This, V>,
  context: ClassAccessorDecoratorContext<This, V>,
): ClassAccessorDecoratorResult<This, V>;
/**
 * The same under `experimentalDecorators`.
 * @example
 * class Search extends ReactiveObject { \@reactive accessor text = ''; }
 */
export function reactive<V>(
  prototype: ReactiveObject,
  name: string | symbol,
  accessor: TypedPropertyDescriptor<V>,
): void;
export function reactive(...args: Legacy | Standard): unknown {
  const { get, set, name } = accessorOf('@reactive', 'makeReactive', args);
  const notifying: Accessors = {
    get() {
      return get.call(readRaw(this));
    },
    set(value) {
      this.raiseAndSetIfChanged(name, value as never, () => set.call(rawOf(this), value));
    },
  };
  if (isLegacy(args))
    return (checkReactive('@reactive', args[0] as ReactiveObject), { ...args[2], ...notifying });
  return {
    ...notifying,
    init(this: ReactiveObject, value: unknown) {
      checkReactive('@reactive', this);
      return value;
    },
  };
}

/**
 * Marks an `accessor` as fed by `toProperty`: it has its initial value until then, and setting it throws.
 *
 * Cost: O(1).
 * @example
 * class Page extends ReactiveObject { \@observableAsProperty accessor isLoading = false; }
 */
export function observableAsProperty<This extends ReactiveObject, V>(
  _target: ClassAccessorDecoratorTarget<This, V>,
  context: ClassAccessorDecoratorContext<This, V>,
): ClassAccessorDecoratorResult<This, V>;
/**
 * The same under `experimentalDecorators`.
 * @example
 * class Page extends ReactiveObject { \@observableAsProperty accessor isLoading = false; }
 */
export function observableAsProperty<V>(
  prototype: ReactiveObject,
  name: string | symbol,
  accessor: TypedPropertyDescriptor<V>,
): void;
export function observableAsProperty(...args: Legacy | Standard): unknown {
  const { get, name } = accessorOf('@observableAsProperty', 'toProperty', args);
  return {
    ...(isLegacy(args) && args[2]),
    get(this: ReactiveObject) {
      return get.call(readRaw(this));
    },
    set: () => refuseSet(name),
  };
}
