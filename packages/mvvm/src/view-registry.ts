import type { Subscription } from 'rxjs';

/**
 * Knows which view shows which class of view model. A view is whatever the platform needs.
 *
 * Cost: O(depth of inheritance) a lookup.
 * @example
 * const views = new ViewRegistry<HTMLElement>().register(Login, loginView).register(Cars, carsView);
 */
export class ViewRegistry<View> {
  private readonly factories = new Map<unknown, (viewModel: never, scope: Subscription) => View>();

  /** Names the view for a class and its subclasses. What the factory adds to `scope` ends with the view. */
  register<T extends object>(
    type: abstract new (...args: never[]) => T,
    create: (viewModel: T, scope: Subscription) => View,
  ): this {
    if (typeof type !== 'function' || typeof create !== 'function')
      throw new TypeError('register(type, create): expected a class and a function');
    this.factories.set(type.prototype, create);
    return this;
  }

  /** Makes the view that is registered for the view model's nearest class. */
  createView(viewModel: object, scope: Subscription): View {
    for (let type = Object.getPrototypeOf(viewModel); type; type = Object.getPrototypeOf(type)) {
      const create = this.factories.get(type);
      if (create) return create(viewModel as never, scope);
    }
    throw new Error(`No view is registered for ${viewModel.constructor?.name ?? 'this view model'}`);
  }
}
