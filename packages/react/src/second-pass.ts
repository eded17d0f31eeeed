// In development, React 18's StrictMode renders a component twice and keeps nothing of the first pass, where React 19
// keeps memoised values. A second run of a pipeline would be more than a waste: the first would take the pages of a
// stream that runs only once, such as a generator's, and when it ended, `disposeMany` would dispose items that still show.
// So the second pass takes over the first one's run. Only React's private internals tell that a pass is the second, which
// is why they are read here and nowhere else. Where they are missing, this file does nothing.
import * as React from 'react';
import type { StreamStore } from './stream-store.js';

interface Hook {
  readonly memoizedState: unknown;
  readonly next: Hook | null;
}

interface Fiber {
  readonly memoizedState: Hook | null;
  readonly alternate: Fiber | null;
  readonly _debugOwner?: { readonly type?: unknown } | null;
}

interface Pass {
  readonly fiber: Fiber;
  readonly hooks: Hook | null;
  readonly stores: Map<number, unknown>;
  /** How many of its hooks with a state are ours. */
  ours: number;
}

const INTERNALS = '__SECRET_INTERNALS_DO_NOT_USE_OR_YOU_WILL_BE_FIRED';
const INTERNALS_OF_19 = '__CLIENT_INTERNALS_DO_NOT_USE_OR_WARN_USERS_THEY_CANNOT_UPGRADE';
let [earlier, current]: (Pass | undefined)[] = [];

function rendering(): Fiber | null | undefined {
  return Reflect.get(React, INTERNALS)?.ReactCurrentOwner?.current;
}

/** In a development build of React 18 or 19, the component that is being rendered. */
export function renderingFiber(): Fiber | null | undefined {
  return rendering() ?? Reflect.get(React, INTERNALS_OF_19)?.A?.getOwner?.();
}

function countStates(hook: Hook | null): number {
  let count = 0;
  for (; hook; hook = hook.next) if (!Object.hasOwn(Object(hook.memoizedState), 'create')) count++;
  return count;
}

/** Where in its component the next hook stands. */
export function hookPosition(): number {
  return countStates(rendering()?.memoizedState ?? null);
}

/**
 * Has a store go on with the first pass's run. A mounting component that has a state of its own had another one in
 * that pass, which that pipeline may hold. So there both run, and end together: an early end would dispose items.
 */
export function followFirstPass<V, A>(store: StreamStore<V, A>, position: number): void {
  const fiber = rendering();
  if (!fiber) return;
  if (current?.hooks !== fiber.memoizedState) {
    earlier = current?.fiber === fiber ? current : undefined;
    current = { fiber, hooks: fiber.memoizedState, stores: new Map(), ours: 0 };
    queueMicrotask(() => (earlier = current = undefined));
  }
  current.stores.set(position, store);
  const twin = earlier?.stores.get(position) as typeof store | undefined;
  if (!twin || twin === store || store.latest) return;
  const holdsNoState = fiber.alternate !== null || countStates(earlier!.hooks) === earlier!.ours;
  if (!holdsNoState || !store.adopt(twin)) store.twin = twin;
}

/** Says that the hooks from a position on are ours. */
export function noteOurHooks(position: number): void {
  if (current && current.fiber === rendering()) current.ours += hookPosition() - position;
}
