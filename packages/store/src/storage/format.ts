// The stored format, which docs/offline.md describes. Every later release must read it.
import type { WriteChange } from 'deltaset';
import type { Checkpoint } from '../loading/scope.js';
import type { Key, Row } from '../rows/shown-rows.js';

export const FORMAT = 1;

export const WRITES_AREA = 'writes';
export const areasOf = (table: string): Record<'snapshots' | 'chunks' | 'log', string> => ({
  snapshots: `snapshots/${table}`,
  chunks: `chunks/${table}`,
  log: `log/${table}`,
});

/** All rows of a table at one moment. Each chunk is a record that holds an array of rows. */
export interface SnapshotRecord {
  readonly format: number;
  readonly version: unknown;
  readonly chunks: readonly number[];
  readonly checkpoint: Checkpoint | undefined;
}

/** A change of a table's rows after a snapshot. */
export interface LogRecord {
  readonly format: number;
  readonly version: unknown;
  readonly changed: readonly Row[];
  readonly removed: readonly Key[];
  /** The checkpoint of the tab that stored it. Its rows are at least that new. */
  readonly checkpoint: Checkpoint | undefined;
  /** Set if it has all that has changed from this checkpoint up to the other. */
  readonly since?: Checkpoint;
}

export type StoredChange = WriteChange<Row, Key> & { readonly table: string };

/** The area of writes is a log, which all tabs read in the same order. */
export type WritesRecord = { readonly format: number } & (
  | {
      readonly type: 'write';
      readonly id: string;
      readonly tab: string;
      readonly changes: readonly StoredChange[];
      readonly dependsOn: readonly string[];
    }
  /** From here on, `tab` saves the pending writes of `from`. */
  | { readonly type: 'claim'; readonly tab: string; readonly from: string }
  | { readonly type: 'confirmed'; readonly id: string; readonly answer: unknown }
  | { readonly type: 'refused'; readonly ids: readonly string[]; readonly reason: string }
);

/** What tabs tell one another. Nothing depends on a message arriving, except that signing out ends the other tabs' stores. */
export type TabMessage =
  | { readonly type: 'hello' | 'alive' | 'stored' | 'leaving'; readonly tab: string }
  | { readonly type: 'cleared' };
