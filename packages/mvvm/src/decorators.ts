import type { Observable } from 'rxjs';
import type { Outcome } from './outcome.js';
import { ReactiveCommand } from './reactive-command.js';
import { type ReactiveObject, checkReactive } from './reactive-object.js';
import { refuseSet } from './to-property.js';

function checkKind(decorator: string, context: { kind?: string; private?: boolean }, kind: string): void {
  if (context?.kind !== kind || context.private) {
    throw new TypeError(
      `${decorator} goes on a public ${kind}, as a standard decorator: turn experimentalDecorators off`,
    );
  }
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
): ClassAccessorDecoratorResult<This, V> {
  checkKind('@reactive', context, 'accessor');
  const name = context.name as keyof This;
  return {
    init(value) {
      checkReactive('@reactive', this);
      return value;
    },
    set(value) {
      this.raiseAndSetIfChanged(name, value as This[keyof This], () => target.set.call(this, value));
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
): ClassAccessorDecoratorResult<This, V> {
  checkKind('@observableAsProperty', context, 'accessor');
  return { set: () => refuseSet(context.name) };
}

/**
 * Gives a method `save` or `#save` a command `saveCommand`, made when it is first read. A decorator cannot add to a
 * class's type, so declare that property; the decorator checks that it fits the method.
 *
 * Cost: O(1).
 * @example
 * class Editor { declare readonly saveCommand: ReactiveCommand<void, void>; \@reactiveCommand save() {} }
 */
export function reactiveCommand<
  This extends Record<`${Name extends `#${infer Bare}` ? Bare : Name}Command`, ReactiveCommand<P, R>>,
  Name extends string,
  P = void,
  R = void,
>(
  method: (this: This, parameter: P, signal: AbortSignal) => Outcome<R>,
  context: ClassMethodDecoratorContext<This> & { name: Name },
): void;
/**
 * The same, with a stream that says when the command can run.
 * @example
 * class Editor { \@reactiveCommand({ canExecute: (vm: Editor) => whenAnyValue(vm, 'dirty') }) save() {} }
 */
export function reactiveCommand<Owner>(options: {
  canExecute?: (viewModel: Owner) => Observable<boolean>;
}): <
  This extends Owner & Record<`${Name extends `#${infer Bare}` ? Bare : Name}Command`, ReactiveCommand<P, R>>,
  Name extends string,
  P = void,
  R = void,
>(
  method: (this: This, parameter: P, signal: AbortSignal) => Outcome<R>,
  context: ClassMethodDecoratorContext<This> & { name: Name },
) => void;
export function reactiveCommand(first: object, context?: ClassMethodDecoratorContext<Methods>): unknown {
  if (context) return addCommand(context, {});
  return (_: unknown, later: ClassMethodDecoratorContext<Methods>) => addCommand(later, first);
}

type Methods = Record<string | symbol, (parameter: unknown, signal: AbortSignal) => unknown>;

function addCommand(
  context: ClassMethodDecoratorContext<Methods>,
  { canExecute }: { canExecute?: (viewModel: unknown) => Observable<boolean> },
): void {
  checkKind('@reactiveCommand', { kind: context?.kind }, 'method');
  context.addInitializer(function () {
    // This runs before the fields are set, which `canExecute` may read.
    let command: ReactiveCommand<unknown, unknown> | undefined;
    Object.defineProperty(this, `${String(context.name).replace(/^#/, '')}Command`, {
      configurable: true,
      get: () =>
        (command ??= ReactiveCommand.create(
          (parameter: unknown, signal) =>
            (context.access.get(this) as Methods[string]).call(this, parameter, signal),
          {
            canExecute: canExecute?.(this),
          },
        )),
    });
  });
}
