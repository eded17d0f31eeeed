import type { RowId } from '../structures/column.js';
import type { RowTree } from '../structures/row-tree.js';
import type { Receiver } from './receiver.js';
import type { Vertex } from './vertex.js';

/** What the engine tells an inspector, while there is one. */
export interface Probe {
  /** An operator is about to be set up. */
  started(vertex: Vertex): void;
  /** A source has a new subscriber. */
  connected(outlet: Vertex, source: object): void;
  subscribed(stream: object, subscriber: Receiver): void;
}

export interface Ranked {
  readonly compare: (a: RowId, b: RowId) => number;
}

/** What is noted of one vertex. An operator's setup says what it remembers of its input's rows. */
export interface Tracer {
  isRunning: boolean;
  /** What it writes to, by which a user may name it. */
  target: unknown;
  /** Runs its operator, and times that. */
  run(): void;
  emitted(value: unknown): void;
  /** @param agrees Whether a row's item, as it is now, gives what was remembered. */
  remembers<T>(agrees: (item: T, row: RowId) => boolean): void;
  /** @param whyNot Why it leaves an item of its input out, if it can tell. */
  explains(whyNot: (item: unknown) => string | undefined): void;
  /** Gives the latest query of an index's view. */
  asks(query: () => unknown): void;
  /** @param placeOf Where it takes a row to stand. Rows with one place may stand in any order. */
  ranks(ranking: Ranked, placeOf: (row: RowId) => number): void;
  /** The same for a window, which knows the order of its kept rows alone. */
  ranksInWindow(rows: { ranking: Ranked; wasAhead(row: RowId): boolean }, kept: RowTree): void;
}
