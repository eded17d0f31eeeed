import type { Observable } from 'rxjs';
import type { News } from '../wire/protocol.js';
import type { SnapshotRules } from '../wire/snapshots.js';

/** What a view has to send: the fields of an entry of an update, or those as JSON that is written already. */
export type FeedNews = Omit<News, 'id'> & { written?: string };

/** Where a client's view gets its content: from a pipeline of its own, or from a view of an index that it shares. */
export interface Feed {
  /** Whether it has started, with rows and not with plain values. */
  readonly holdsRows: boolean;
  /** Whether `take` has anything to give. */
  readonly hasData: boolean;
  /** The first call starts the feed. If it throws, the view fails. */
  setArguments(args: unknown): void;
  /** What has changed since the last call. Its items are copies, made when the view emitted them. */
  take(): FeedNews;
  close?(): void;
}

/** What a feed needs of its view. */
export interface FeedHost {
  readonly context: unknown;
  readonly rules: SnapshotRules;
  readonly hasEnded: boolean;
  /** Subscribes to a pipeline, in the session's operator, until the view closes. */
  listen(pipeline: Observable<unknown>): void;
  /** Throws a Refusal if the view may not grow by so many rows. */
  admit(growth: number): void;
  noteNews(): void;
  /** Has the session send its news. A pipeline need not ask, since the session's operator runs after it. */
  flush(): void;
  complete(): void;
  fail(error: unknown): void;
}
