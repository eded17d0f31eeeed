import type { Change, ChangeSet } from '../changes/change-set.js';
import type { Content, News } from './content.js';

/** @internal A source's items. It shows every edit at once, and its subscribers only what is published. */
export interface Backing<T> extends Content<T> {
  /** What has been published, as an initial changeset. */
  published(): ChangeSet<T>;
  /** Throws unless the change fits. */
  check(name: string, change: Change<T>): void;
  apply(change: Change<T>): void;
  /** Brings the rows that operators read up to these changes, which are applied already. */
  publish(changes: readonly Change<T>[]): News<T> | undefined;
  /** Says that all that was applied has been published or undone. */
  commit(): void;
  /** Few changes with the effect of these, to be applied next. */
  net(changes: readonly Change<T>[]): Iterable<Change<T>>;
  /** Changes that were undone and committed, each to be applied before the next is asked for. */
  renew(changes: readonly Change<T>[]): Iterable<Change<T>>;
  /** Builds itself anew from the items that it shows, after a change has broken off halfway. */
  reload(): void;
}
