/// <reference lib="esnext.disposable" preserve="true" />
// This package keeps caches equal to PostgreSQL tables. A Follower runs one ReplicationSession after another: each
// reads a snapshot and then applies the replication stream. The caches show only states that the database has had, or
// say that they are stale.
import type { ObservableCache } from 'deltaset';
import { type Observable, takeWhile } from 'rxjs';
import { type FeedStatus, Follower, type SnapshotProgress } from './follower.js';
import { type FollowOptions, type TableOptions, settingsOf } from './options.js';
import { FollowedTable } from './rows/followed-table.js';

/**
 * Tables that follow the database.
 * @example
 * await feed.ready;
 * feed.tables.flights.connect().pipe(count());
 */
export interface TableFeed<Tables extends Record<string, TableOptions>> extends AsyncDisposable {
  /** Resolves when the first snapshot shows. Rejects if the server is not reached, or names a wrong set-up and its cure. */
  readonly ready: Promise<void>;
  /** Empty until `ready`. A row is what `select *` gives through pg. */
  readonly tables: {
    readonly [Name in keyof Tables]: ObservableCache<
      Parameters<Tables[Name]['keyOf']>[0],
      ReturnType<Tables[Name]['keyOf']>
    >;
  };
  /** The current status, then each different one. */
  readonly status: Observable<FeedStatus>;
  /** After each piece of each snapshot. */
  readonly progress: Observable<SnapshotProgress>;
  /** How many ms the caches are behind the database: the current figure, then about one a second. It grows during a cut. */
  readonly lag: Observable<number>;
  /**
   * Resolves when the caches have all that was committed before this call. It waits through a cut, and rejects only
   * when the feed closes.
   */
  caughtUp(): Promise<void>;
  /** Completes the tables' streams. Resolves when the connections are closed and the slot is gone. */
  dispose(): Promise<void>;
}

/**
 * Loads tables and then follows them by logical replication. One commit is one transaction, across tables. After a cut
 * the caches keep their rows, until a new snapshot gives the difference.
 *
 * Cost: O(1) a changed row, and O(n) for each snapshot.
 * @example
 * const feed = followTables({ connection, publication: 'live', tables: { flights: { keyOf: (row) => row.id } } });
 * await feed.ready;
 */
export function followTables<Tables extends Record<string, TableOptions>>(
  options: FollowOptions<Tables>,
): TableFeed<Tables> {
  const settings = settingsOf(options);
  const tables = Object.entries(settings.tables).map(([name, { keyOf }]) => new FollowedTable(name, keyOf));
  const follower = new Follower(settings, tables);
  const dispose = (): Promise<void> => follower.dispose();
  return {
    ready: follower.ready,
    tables: Object.fromEntries(tables.map(({ name, view }) => [name, view])) as TableFeed<Tables>['tables'],
    status: follower.status.pipe(takeWhile((status) => status !== 'closed', true)),
    progress: follower.progress.asObservable(),
    lag: follower.lag.asObservable(),
    caughtUp: () => follower.caughtUp(),
    dispose,
    [Symbol.asyncDispose]: dispose,
  };
}
