/// <reference lib="esnext.disposable" preserve="true" />
import type { Handle } from 'deltaset';

/**
 * A source, or one subscription to an operator.
 * @example
 * const slowest: GraphNode = inspector.graph().nodes.sort((a, b) => b.ms - a.ms)[0];
 */
export interface GraphNode {
  id: number;
  /** Such as `'SourceCache'` or `'filter'`. */
  name: string;
  /** What `label` has called it; or else the name of its table, the key of the group that it reads, or its query. */
  label?: string;
  /** How many rows it gives now. One that gives plain values, such as `sum`, has 1. */
  rows: number;
  runs: number;
  /** The time of all its runs, without that of the operators after it. */
  ms: number;
}

/**
 * The running pipelines, as plain data. RxJS operators are no nodes: an edge passes through them.
 * @example
 * const { nodes, edges }: Graph = inspector.graph();
 */
export interface Graph {
  nodes: GraphNode[];
  edges: { from: number; to: number }[];
}

/**
 * Whether a view shows a row, and if not, why.
 * @example
 * const { stoppedAt, text }: Explanation = inspector.explain(board, 17);
 */
export interface Explanation {
  shown: boolean;
  /** The name of the operator that holds it back; or of the source, if that does not have it. */
  stoppedAt: string | undefined;
  text: string;
}

/**
 * Watches the pipelines that were subscribed since it was made, until it is disposed.
 * @example
 * using inspector: Inspector = inspect();
 */
export interface Inspector extends Handle {
  /** O(nodes). */
  graph(): Graph;
  /**
   * Follows a row from its source to a view. O(n) for each operator on the way.
   * @param view An observable list or cache, a group, a store's table, the target of `bind`, a rendered list, a stream that is subscribed, or a subscription.
   * @param key The row's key in its source; over a list, the item.
   */
  explain(view: object, key: unknown): Explanation;
  /** The same for a node of the graph, and a key as a person would type it. */
  explainAt(id: number, keyText: string): Explanation;
  /** Names the node of a source or a view that is watched, for the graph and the explanations. */
  label(view: object, label: string): void;
  /** The items that were mutated and never refreshed, as far as callbacks show it. It calls them again, for all rows. */
  findStale(): { item: unknown; operator: string }[];
  /** As text, a node's latest emissions, the newest first. */
  changesOf(id: number): string[];
  /** As text, a node's first rows. O(n). */
  itemsOf(id: number, most?: number): string[];
}
