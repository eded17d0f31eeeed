import { type ChangeSet, type Connectable, INDEX, isSameQuery } from 'deltaset';
import {
  type DependencyList,
  useEffect,
  useInsertionEffect,
  useMemo,
  useRef,
  useSyncExternalStore,
  useTransition,
} from 'react';
import { type Observable, isObservable } from 'rxjs';
import type { Plan, Snapshot } from './run.js';
import { followFirstPass, hookPosition, noteOurHooks } from './second-pass.js';
import { StreamStore } from './stream-store.js';
import { useBeforePaint } from './use-before-paint.js';

/**
 * The last argument of a hook.
 * @example
 * const rows = useItems(flights, undefined, { serverSnapshot: rowsInTheHtml });
 */
export interface HookOptions<V> {
  /** What the hook gives on the server and while it hydrates. The live value follows at once. */
  readonly serverSnapshot?: V;
}

/** A stream that is built anew by each of its own values, this often in a row, will never show one. */
const MOST_LAPS = 10;

export function useStream<V, A = undefined>(
  plan: Plan<V, A>,
  givenDeps: DependencyList,
  options: HookOptions<V> = {},
): V {
  const position = hookPosition();
  const deps = useEqualIndexes(givenDeps);
  const store = useMemo(() => new StreamStore(plan, deps), deps);
  followFirstPass(store, position);
  // A server has one function for all transitions, as it can start none. It may well have a `document`.
  const isOnServer = useTransition()[1] === useTransition()[1];
  const given = useMemo(() => 'serverSnapshot' in options && { value: options.serverSnapshot as V }, [store]);
  const snapshot = useSyncExternalStore(
    store.subscribe,
    store.read,
    () => given || store.readFirst(isOnServer),
  );
  useInsertionEffect(store.mount, [store]);
  (plan.input ? useBeforePaint : useEffect)(() => store.setInput(plan.input));
  useLapGuard(store, snapshot);
  noteOurHooks(position);
  return snapshot.value;
}

/** An index that is made anew in each render, as by `within`, stays the same dependency while it sees the same rows. */
function useEqualIndexes(given: DependencyList): DependencyList {
  const committed = useRef(given);
  const deps = given.map((dep, i) =>
    isIndex(dep) && isSameQuery(dep, committed.current[i]) ? committed.current[i] : dep,
  );
  useInsertionEffect(() => void (committed.current = deps));
  return deps;
}

export const isIndex = (source: unknown): boolean => INDEX in Object(source);

/** Throws if each value only makes a render that starts the stream again, from where it started before. */
function useLapGuard<V, A>(store: StreamStore<V, A>, snapshot: Snapshot<V>): void {
  const committed = useRef({ store, snapshot, laps: 0 });
  const { hook, equals } = store.plan;
  const before = committed.current;
  const isLap =
    before.store !== store &&
    equals(before.snapshot.value, snapshot.value) &&
    !equals((before.store.latest ?? snapshot).value, snapshot.value);
  const laps = isLap ? before.laps + 1 : 0;
  if (laps > MOST_LAPS)
    throw new Error(`${hook}: each render builds the stream anew and loses its data. Pass deps, such as []`);
  useInsertionEffect(() => void (committed.current = { store, snapshot, laps }));
}

export function checkDeps(hook: string, deps: DependencyList): DependencyList {
  if (Array.isArray(deps)) return deps;
  throw new TypeError(`${hook}: deps must be an array, or undefined; options come after it`);
}

export function streamOf<S extends ChangeSet>(hook: string, source: Connectable<S>): Observable<S> {
  if (isObservable(source)) return source;
  if (typeof source?.connect === 'function') return source.connect();
  throw new TypeError(`${hook}: expected a stream of changesets or a live collection, got ${String(source)}`);
}

export const NO_ITEMS: readonly never[] = /* @__PURE__ */ Object.freeze([]);
