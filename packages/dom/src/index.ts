// deltaset/dom renders lists and view models without a framework. A row's element lives as long as its row does, so
// focus and typed text survive edits and moves.
/**
 * Changesets and view models, applied to real elements. Importing it touches no DOM, so it is safe on a server.
 * @module deltaset/dom
 */
export { renderList } from './render-list.js';
export type { ScrollControls, ScrollToRowOptions } from './scroller/controls.js';
export type { Alignment, ScrollPlace, ScrollerOptions } from './scroller/model/options.js';
export {
  type VirtualList,
  type VirtualListOptions,
  renderVirtualList,
} from './scroller/render-virtual-list.js';
export type { Renderer } from './row-renderer.js';

export { bindCommand } from './bindings/bind-command.js';
export { bindProperty, bindText } from './bindings/bind-one-way.js';
export { bindValidation } from './bindings/bind-validation.js';
export { bindValue } from './bindings/bind-value.js';
export { mountRouter, mountView } from './bindings/mount-view.js';

// What React's VirtualList is built on.
/** @internal */
export { withControls } from './scroller/controls.js';
/** @internal */
export { followViewport } from './scroller/follow-viewport.js';
/** @internal */
export { Scroller } from './scroller/model/scroller.js';
/** @internal */
export type { Frame } from './scroller/model/surface.js';
/** @internal */
export { stylesFor } from './scroller/styles.js';
