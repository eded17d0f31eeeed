/**
 * Changesets and view models, applied to real elements. Importing it touches no DOM, so it is safe on a server.
 * @module deltaset/dom
 */
export { renderList } from './render-list.js';
export type { Alignment, VirtualListOptions } from './scroller/options.js';
export { type VirtualList, renderVirtualList } from './scroller/render-virtual-list.js';
export type { Renderer } from './row-renderer.js';

export { bindCommand } from './bindings/bind-command.js';
export { bindProperty, bindText } from './bindings/bind-one-way.js';
export { bindValidation } from './bindings/bind-validation.js';
export { bindValue } from './bindings/bind-value.js';
export { mountRouter, mountView } from './bindings/mount-view.js';
