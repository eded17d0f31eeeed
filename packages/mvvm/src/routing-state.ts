import { type ObservableList, SourceList, toCollection } from 'deltaset';
import { type Observable, distinctUntilChanged, map } from 'rxjs';

/**
 * What owns a router.
 * @example
 * const screen: Screen = { router: new RoutingState() };
 */
export interface Screen {
  readonly router: RoutingState;
}

/**
 * A view model that can be navigated to.
 * @example
 * class Cars implements RoutableViewModel { urlPathSegment = 'cars'; constructor(readonly hostScreen: Screen) {} }
 */
export interface RoutableViewModel {
  /** Its part of the router's `path`. */
  readonly urlPathSegment: string;
  /** The screen that it is shown on. */
  readonly hostScreen: Screen;
}

/**
 * A stack of view models, of which the top one is shown.
 *
 * Cost: O(depth) a navigation.
 * @example
 * router.navigate(new Cars(screen));
 */
export class RoutingState {
  private readonly stack = new SourceList<RoutableViewModel>();
  /** The stack as a live list, the current view model last. */
  readonly navigationStack: ObservableList<RoutableViewModel> = this.stack;
  /** The current view model now, then each different one; undefined while the stack is empty. */
  readonly currentViewModel: Observable<RoutableViewModel | undefined> = this.stack.connect().pipe(
    toCollection(),
    map((stack) => stack.at(-1)),
    distinctUntilChanged(),
  );
  /** Whether there is a view model to go back to: the current answer, then each different one. */
  readonly canNavigateBack: Observable<boolean> = this.stack.countChanged.pipe(
    map((count) => count > 1),
    distinctUntilChanged(),
  );

  /** The stack's URL-encoded segments, such as `/cars/17`. */
  get path(): string {
    return `/${this.stack.items.map(({ urlPathSegment }) => encodeURIComponent(urlPathSegment)).join('/')}`;
  }

  /** Puts a view model on top. */
  navigate(viewModel: RoutableViewModel): void {
    if (typeof viewModel?.urlPathSegment !== 'string') {
      throw new TypeError('Cannot navigate to this: a routable view model needs a urlPathSegment');
    }
    this.stack.add(viewModel);
  }

  /** Takes the top view model off, unless it is the only one, and says whether it did. */
  navigateBack(): boolean {
    if (this.stack.count < 2) return false;
    this.stack.removeAt(this.stack.count - 1);
    return true;
  }

  /** Makes a view model the only one, in one step. */
  navigateAndReset(viewModel: RoutableViewModel): void {
    this.stack.edit((stack) => {
      stack.clear();
      this.navigate(viewModel);
    });
  }
}
