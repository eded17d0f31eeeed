// deltaset/inspect shows the running graph of operators, and explains why a row is not shown. It reads the core's
// traces, and changes no result.
/**
 * Shows running pipelines, and says why a row does not show.
 * @module deltaset/inspect
 */
export { inspect } from './inspect.js';
export type { Explanation, Graph, GraphNode, Inspector } from './inspector.js';
export { mountInspector } from './panel/mount-inspector.js';
