import { type ChangeSet, type Connectable, removeKey } from 'deltaset';
import { type Observable, Subscription, isObservable, tap } from 'rxjs';
import { checkElement } from './check-element.js';
import { type Renderer, RowRenderer } from './row-renderer.js';

/**
 * Renders a stream or a collection into a container, after any children that it has. A node is created once,
 * updated in place, moved with its focus, selection and typed text, and cleaned up on removal. A cache shows in
 * order of arrival. Unsubscribing removes the nodes.
 *
 * Cost: O(log² n) a change, and one DOM operation for each changed row or run of new rows.
 * @example
 * renderList(ul, names, { create: () => document.createElement('li'), update: (li, name) => (li.textContent = name) });
 */
export function renderList<T, N extends Node>(
  container: ParentNode,
  source: Connectable<ChangeSet<T>>,
  renderer: Renderer<T, N>,
): Subscription {
  const stream = checkRendering('renderList', container, source, renderer);
  const rows = new RowRenderer(container, renderer);
  const subscription = new Subscription();
  const rendering = stream
    .pipe(
      removeKey(),
      tap((changeSet) => rows.apply(changeSet)),
    )
    .subscribe({ error: renderer.onError });
  subscription.add(rendering);
  subscription.add(() => rows.clear());
  // The inspector follows `source` to find the pipeline.
  return Object.defineProperty(subscription, 'source', { value: rendering });
}

/** Checks the arguments, and returns the source's stream. */
export function checkRendering<T>(
  name: string,
  container: ParentNode,
  source: Connectable<ChangeSet<T>>,
  renderer: { create: unknown },
): Observable<ChangeSet<T>> {
  checkElement(name, container);
  if (typeof renderer?.create !== 'function')
    throw new TypeError(`${name}: the last argument needs a create function`);
  if (isObservable(source)) return source;
  if (typeof source?.connect === 'function') return source.connect();
  throw new TypeError(`${name}: the source must be a stream of changesets or a live collection`);
}
