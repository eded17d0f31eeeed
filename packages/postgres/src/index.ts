/**
 * Tables of PostgreSQL as live caches.
 * @module deltaset/postgres
 */
export { type TableFeed, followTables } from './follow-tables.js';
export type { FeedStatus, SnapshotProgress } from './follower.js';
export type { FollowOptions, TableOptions } from './options.js';
