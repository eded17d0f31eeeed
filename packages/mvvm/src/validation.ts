import type { Handle, NotifiesPropertyChanged } from 'deltaset';
import type { Observable } from 'rxjs';
import { handleOf } from './handle.js';
import { type Outcome, abortable } from './outcome.js';
import { type Path, type Paths, type ValueAt, type ValuesAt, WatchedPaths } from './path.js';
import { Rule, RuleSet } from './rule-set.js';
import { rawOf } from './vue-proxies.js';

/**
 * The verdict of all of an object's rules. Each stream gives the current value, then each different one.
 * @example
 * ReactiveCommand.create(submit, { canExecute: validationOf(form).isValid });
 */
export interface Validation<T> {
  /** Whether every rule passes. False while a rule has yet to answer. */
  readonly isValid: Observable<boolean>;
  /** Whether some rule has yet to answer. */
  readonly isPending: Observable<boolean>;
  /** The messages of the failing rules that read a property; without one, of all failing rules. */
  messages<P extends string>(path?: P & Path<T, P>): Observable<readonly string[]>;
}

const ruleSets = /* @__PURE__ */ new WeakMap<object, RuleSet>();

function ruleSetOf(target: object): RuleSet {
  target = rawOf(target);
  if (!ruleSets.has(target)) ruleSets.set(target, new RuleSet());
  return ruleSets.get(target)!;
}

/**
 * The verdict of an object's rules, those added later included.
 *
 * Cost: O(rules) a change, for each subscriber.
 * @example
 * validationOf(login).messages('password').subscribe(show);
 */
export function validationOf<T extends NotifiesPropertyChanged>(target: T): Validation<T> {
  return ruleSetOf(target);
}

/**
 * Adds a rule for a property, until the handle is disposed. The test may be asynchronous: when the value
 * changes, its signal aborts and its result is dropped. A test that fails counts as invalid, and its error
 * goes to the default exception handler.
 *
 * Cost: O(rules) a change, plus the test.
 * @example
 * validationRule(login, 'password', (password) => password.length > 6, 'Use more than six characters');
 */
export function validationRule<T extends NotifiesPropertyChanged, P extends string>(
  target: T,
  path: P & Path<T, P>,
  test: (value: ValueAt<T, P>, signal: AbortSignal) => Outcome<boolean>,
  message: string | ((value: ValueAt<T, P>) => string),
): Handle;
/**
 * A rule across properties. Its message belongs to each of them.
 * @example
 * validationRule(form, ['password', 'repeat'], ([a, b]) => a === b, 'The passwords differ');
 */
export function validationRule<
  T extends NotifiesPropertyChanged,
  const P extends readonly [string, ...string[]],
>(
  target: T,
  paths: Paths<T, P>,
  test: (values: ValuesAt<T, P>, signal: AbortSignal) => Outcome<boolean>,
  message: string | ((values: ValuesAt<T, P>) => string),
): Handle;
export function validationRule(
  target: object,
  path: string | readonly string[],
  test: (value: never, signal: AbortSignal) => Outcome<boolean>,
  message: string | ((value: never) => string),
): Handle {
  const call = 'validationRule(target, path, test, message)';
  const paths = Array.isArray(path) ? path : [path];
  const watched = new WatchedPaths(call, target, paths);
  if (typeof test !== 'function') throw new TypeError(`${call}: test must be a function`);
  if (typeof message !== 'string' && typeof message !== 'function')
    throw new TypeError(`${call}: message must be a string or a function`);
  const { rules, update } = ruleSetOf(target);
  const rule = new Rule(
    paths,
    watched,
    (values) => {
      const value = (Array.isArray(path) ? values : values[0]) as never;
      return [
        abortable((signal) => test(value, signal)),
        () => (typeof message === 'string' ? message : message(value)),
      ];
    },
    update,
  );
  rules.add(rule);
  const listening = watched.changes().subscribe(update);
  return handleOf(() => {
    listening.unsubscribe();
    rule.check.unsubscribe();
    rules.delete(rule);
    update();
  });
}
