import { renderingFiber } from '../second-pass.js';

/**
 * The component whose element is being rendered; undefined in a production build. Fast Refresh replaces it with each edit,
 * and ignores the deps of its hooks. With this among its deps, a list follows the edit as those hooks do.
 */
export const ownerInDevelopment = (): unknown => renderingFiber()?._debugOwner?.type;
