/// <reference lib="esnext.disposable" preserve="true" />
import type { Handle, Teardown } from 'deltaset';
import { Subscription } from 'rxjs';
import { rawOf } from './vue-proxies.js';
import { handleOf } from './handle.js';

interface Block {
  start(scope: Subscription): Teardown;
  scope?: Subscription;
}

interface Activation {
  count: number;
  readonly blocks: Set<Block>;
}

const activations = /* @__PURE__ */ new WeakMap<object, Activation>();

function activationOf(target: object): Activation {
  if (Object(target) !== target)
    throw new TypeError(`Only an object can be activated, got ${String(target)}`);
  target = rawOf(target);
  if (!activations.has(target)) activations.set(target, { count: 0, blocks: new Set() });
  return activations.get(target)!;
}

function start(block: Block): void {
  if (block.scope && !block.scope.closed) return;
  const scope = (block.scope = new Subscription());
  try {
    disposeWith(block.start(scope), scope);
  } catch (error) {
    scope.unsubscribe();
    throw error;
  }
}

/**
 * Runs `block` each time that the target becomes active, and now if it is. What the block adds to its scope,
 * or returns, is torn down on deactivation.
 *
 * Cost: O(1).
 * @example
 * whenActivated(this, (scope) => disposeWith(interval(5000).pipe(invokeCommand(this.load)).subscribe(), scope));
 */
export function whenActivated(target: object, block: (scope: Subscription) => Teardown): Handle {
  if (typeof block !== 'function')
    throw new TypeError('whenActivated(target, block): block must be a function');
  const { count, blocks } = activationOf(target);
  const entry: Block = { start: block };
  if (count > 0) start(entry);
  blocks.add(entry);
  return handleOf(() => {
    blocks.delete(entry);
    entry.scope?.unsubscribe();
  });
}

/**
 * Counts one more user of the target, such as a mounted view. The first one activates it. Disposing the handle
 * is one `deactivate`. If a block throws, the target is left inactive.
 *
 * Cost: O(blocks) for the first user.
 * @example
 * using shown = activate(viewModel);
 */
export function activate(target: object): Handle {
  const activation = activationOf(target);
  try {
    if (activation.count++ === 0)
      for (const block of activation.blocks) if (activation.count > 0) start(block);
  } catch (error) {
    deactivate(target);
    throw error;
  }
  return handleOf(() => deactivate(target));
}

/**
 * Counts one user less. The last one deactivates the target; with none, nothing happens.
 *
 * Cost: O(blocks) for the last user.
 * @example
 * deactivate(viewModel);
 */
export function deactivate(target: object): void {
  const activation = activationOf(target);
  if (activation.count === 0 || --activation.count > 0) return;
  // One Subscription over them all goes on when a teardown throws.
  const all = new Subscription();
  for (const { scope } of activation.blocks) all.add(scope);
  all.unsubscribe();
}

/**
 * Has something torn down with a scope, and returns it.
 *
 * Cost: O(1).
 * @example
 * const view = disposeWith(asObservableList(rows$), scope);
 */
export function disposeWith<T extends Teardown>(teardown: T, scope: Subscription): T {
  const resource: Teardown = teardown;
  if (!resource || Object(resource) !== resource) return teardown;
  if (typeof resource === 'function' || 'unsubscribe' in resource) scope.add(resource);
  else if ('dispose' in resource) scope.add(() => resource.dispose());
  else if (Symbol.dispose in resource) scope.add(() => resource[Symbol.dispose]());
  return teardown;
}
