// deltaset/react carries streams into components, through useSyncExternalStore. A render sees one whole state of each
// stream, and a subscription ends when its component is unmounted.
/**
 * React hooks and a virtual list, over live collections and view models.
 * @module deltaset/react
 */
export { useAggregate } from './use-aggregate.js';
export { useControl } from './use-control.js';
export type { HookOptions } from './use-stream.js';
export { useGroups } from './use-groups.js';
export { useItem } from './use-item.js';
export { useItems } from './use-items.js';
export { useValue } from './use-value.js';
export { useCommand, useProperty } from './use-view-model.js';
export { type ItemWindow, useWindow } from './use-window.js';
export type { GroupedListProps, QueryListProps, VirtualListProps } from './virtual-list/props.js';
export { VirtualList } from './virtual-list/virtual-list.js';
