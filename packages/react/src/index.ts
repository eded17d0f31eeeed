/**
 * React hooks over live collections and view models.
 * @module deltaset/react
 */
export { useItem } from './use-item.js';
export { useItems } from './use-items.js';
export { useValue } from './use-value.js';
export { useCommand, useProperty } from './use-view-model.js';
export { type ItemWindow, useWindow } from './use-window.js';
