// The bindings tie elements to a view model's properties, commands and rules. Values are written as text or properties,
// never as markup, and each binding ends with its handle.
import { type RoutingState, type ViewRegistry, activate, disposeWith } from 'deltaset/mvvm';
import { Subscription } from 'rxjs';
import { checkElement } from '../check-element.js';

/**
 * Appends a view to a container, with its view model active, until unsubscribed. Add the view's bindings to
 * `scope`. They are in place before activation, so the view can answer an interaction that this starts.
 *
 * Cost: that of making the view.
 * @example
 * mountView(document.body, login, loginView);
 */
export function mountView<T extends object>(
  container: ParentNode,
  viewModel: T,
  create: (viewModel: T, scope: Subscription) => ChildNode,
): Subscription {
  checkElement('mountView(container, viewModel, create)', container);
  const scope = new Subscription();
  try {
    const view = container.appendChild(create(viewModel, scope));
    scope.add(() => view.remove());
    disposeWith(activate(viewModel), scope);
  } catch (error) {
    scope.unsubscribe();
    throw error;
  }
  return scope;
}

/**
 * Keeps the view of a router's current view model mounted in a container. If a view cannot be made, the error
 * is reported as RxJS does, and the next navigation works again.
 *
 * Cost: that of making a view, for each navigation.
 * @example
 * mountRouter(document.body, screen.router, views);
 */
export function mountRouter(
  container: ParentNode,
  router: RoutingState,
  views: Pick<ViewRegistry<ChildNode>, 'createView'>,
): Subscription {
  checkElement('mountRouter(container, router, views)', container);
  const host = new Subscription();
  let mounted = Subscription.EMPTY;
  const follow = router.currentViewModel.subscribe((viewModel) => {
    mounted.unsubscribe();
    if (!viewModel) return;
    mounted = mountView(container, viewModel, (_, scope) => views.createView(viewModel, scope));
    host.add(mounted);
  });
  host.add(follow);
  return host;
}
