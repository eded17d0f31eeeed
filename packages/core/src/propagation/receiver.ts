import type { Vertex } from './vertex.js';

/** What a receiver wants of a collection's stream: changesets, the rows that changed, or both. */
export type Reads = 'changes' | 'rows' | 'both';

/** Where a vertex's values go: to an RxJS subscriber, or straight to an input of one of our operators. */
export interface Receiver {
  next(value: unknown): void;
  error(error: unknown): void;
  complete(): void;
  readonly closed: boolean;
  /** Runs `teardown` when it stops listening. */
  add(teardown: () => void): void;
  /** The operator that it belongs to, if it is such an input. */
  readonly owner?: Vertex;
  readonly reads?: Reads;
}

/** A value that is built only for a receiver that cannot read rows. It is valid for one wave. */
export abstract class Parcel {
  abstract unpack(): unknown;
}

/** How a stream ended. */
export class Ending {
  constructor(
    readonly failed: boolean,
    readonly error?: unknown,
  ) {}
}

export const COMPLETED: Ending = /* @__PURE__ */ new Ending(false);
