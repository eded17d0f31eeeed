/// <reference lib="esnext.disposable" preserve="true" />

/**
 * Something to let go of, by `dispose()` or with `using`. Letting go twice does nothing.
 * @example
 * using suppression: Handle = list.suppressChangeNotifications();
 */
export interface Handle extends Disposable {
  /** Lets go. */
  dispose(): void;
}
