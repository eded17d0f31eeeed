import type { Observable } from 'rxjs';
import type { Outcome } from './outcome.js';
import { ReactiveCommand } from './reactive-command.js';
import { rawOf } from './vue-proxies.js';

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
 * The same under `experimentalDecorators`, where the declared property is not checked.
 * @example
 * class Editor { declare readonly saveCommand: ReactiveCommand<void, void>; \@reactiveCommand save() {} }
 */
export function reactiveCommand(prototype: object, name: string, method: PropertyDescriptor): void;
/**
 * The same, with a stream that says when the command can run.
 * @example
 * class Editor { \@reactiveCommand({ canExecute: (vm: Editor) => whenAnyValue(vm, 'dirty') }) save() {} }
 */
export function reactiveCommand<Owner>(options: {
  canExecute?: (viewModel: Owner) => Observable<boolean>;
}): (<
  This extends Owner & Record<`${Name extends `#${infer Bare}` ? Bare : Name}Command`, ReactiveCommand<P, R>>,
  Name extends string,
  P = void,
  R = void,
>(
  method: (this: This, parameter: P, signal: AbortSignal) => Outcome<R>,
  context: ClassMethodDecoratorContext<This> & { name: Name },
) => void) &
  ((prototype: Owner, name: string, method: PropertyDescriptor) => void);
export function reactiveCommand(...args: unknown[]): unknown {
  if (args.length > 1) return decorate({}, args);
  return (...later: unknown[]) => decorate(args[0] as Options, later);
}

type Method = (parameter: unknown, signal: AbortSignal) => unknown;
interface Options {
  canExecute?: (viewModel: unknown) => Observable<boolean>;
}

function decorate(options: Options, [target, context, descriptor]: unknown[]): void {
  if (typeof (descriptor as PropertyDescriptor | undefined)?.value === 'function') {
    const name = context as string;
    return addCommand(target as object, name, (owner) => (owner as Record<string, Method>)[name], options);
  }
  const { kind, name, access, addInitializer } = context as ClassMethodDecoratorContext<object, Method>;
  if (kind !== 'method')
    throw new TypeError('@reactiveCommand goes on a method; for a field, use ReactiveCommand.create');
  addInitializer(function () {
    addCommand(this, String(name).replace(/^#/, ''), access.get, options);
  });
}

/** Each object's command is made when it is first read, since `canExecute` may read fields that are not set yet. */
function addCommand(
  holder: object,
  name: string,
  methodOf: (owner: object) => Method,
  { canExecute }: Options,
): void {
  const commands = new WeakMap<object, ReactiveCommand<unknown, unknown>>();
  Object.defineProperty(holder, `${name}Command`, {
    configurable: true,
    get() {
      const owner = rawOf<object>(this);
      const work: Method = (parameter, signal) => methodOf(owner).call(owner, parameter, signal);
      if (!commands.has(owner))
        commands.set(owner, ReactiveCommand.create(work, { canExecute: canExecute?.(owner) }));
      return commands.get(owner);
    },
  });
}
