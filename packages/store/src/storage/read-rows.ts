import { hasSameContent } from 'deltaset';
import type { Checkpoint } from '../loading/scope.js';
import type { Key, Row } from '../rows/shown-rows.js';
import { FORMAT, type LogRecord, type SnapshotRecord, areasOf } from './format.js';
import type { GuardedStorage } from './guarded-storage.js';

/** So many chunks, or entries of the log, are read in one call. */
const [CHUNKS_A_CALL, ENTRIES_A_CALL] = [10, 200];
/** Another tab may fold the log while it is read. Then reading starts again, at most this often. */
const MOST_ATTEMPTS = 3;

export interface StoredRows {
  readonly rows: readonly Row[];
  readonly checkpoint: Checkpoint | undefined;
  /** The size of the log, as `weightOf` counts it. */
  readonly logWeight: number;
}

/** An entry takes about the room of a few rows, besides its own. */
export const weightOf = ({ changed, removed }: LogRecord): number => 4 + changed.length + removed.length;

/** A table's latest snapshot with its log applied. Undefined if there is none of this format and version. */
export async function readRows(
  storage: GuardedStorage,
  table: string,
  keyOf: (row: Row) => Key,
): Promise<StoredRows | undefined> {
  const areas = areasOf(table);
  const isOurs = (record: { format: number; version: unknown }): boolean =>
    record.format === FORMAT && record.version === storage.version;
  for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
    // The log is listed first. Then a fold that happens meanwhile shows as a missing record, and never as a gap.
    const logged = await storage.list(areas.log);
    const number = (await storage.list(areas.snapshots)).at(-1);
    if (number === undefined) return undefined;
    const [snapshot] = (await storage.get([number])) as (SnapshotRecord | undefined)[];
    if (snapshot === undefined) continue;
    if (typeof snapshot?.format !== 'number') throw new Error('its snapshot is damaged');
    if (!isOurs(snapshot)) return undefined;
    const chunks = await getAll(storage, snapshot.chunks, CHUNKS_A_CALL);
    const entries = (await getAll(
      storage,
      logged.filter((each) => each > number),
      ENTRIES_A_CALL,
    )) as LogRecord[];
    if ([...chunks, ...entries].includes(undefined)) continue;
    const isEntry = (entry: LogRecord): boolean =>
      entry?.format > FORMAT || (Array.isArray(entry?.changed) && Array.isArray(entry.removed));
    if (!chunks.every(Array.isArray) || !entries.every(isEntry)) throw new Error('a record is damaged');
    return replay(chunks as Row[][], snapshot.checkpoint, entries.filter(isOurs), keyOf);
  }
  throw new Error('a record is missing');
}

async function getAll(
  storage: GuardedStorage,
  numbers: readonly number[],
  atOnce: number,
): Promise<unknown[]> {
  const values: unknown[] = [];
  const get = (start: number): Promise<unknown[]> => storage.get(numbers.slice(start, start + atOnce));
  // The next call is made before this one is awaited, so that the storage reads while the page decodes.
  for (let [start, next] = [0, get(0)]; start < numbers.length; start += atOnce) {
    const current = next;
    (next = get(start + atOnce)).catch(() => {});
    values.push(...(await current));
  }
  return values;
}

function replay(
  chunks: readonly Row[][],
  first: Checkpoint | undefined,
  entries: readonly LogRecord[],
  keyOf: (row: Row) => Key,
): StoredRows {
  const latest = new Map<Key, Row | undefined>();
  let [checkpoint, logWeight] = [first, 0];
  for (const entry of entries) {
    for (const row of entry.changed) latest.set(keyOf(row), row);
    for (const key of entry.removed) latest.set(key, undefined);
    checkpoint = checkpointAfter(checkpoint, entry);
    logWeight += weightOf(entry);
  }
  const rows: Row[] = [];
  for (const chunk of chunks)
    for (const row of chunk) if (latest.size === 0 || !latest.has(keyOf(row))) rows.push(row);
  for (const row of latest.values()) if (row) rows.push(row);
  return { rows, checkpoint, logWeight };
}

/**
 * Every stored row is at least as new as the stored checkpoint. Tabs are not equally up to date, so an entry from one that is
 * behind lowers the checkpoint. Only an entry with all changes since a checkpoint that holds raises it.
 */
function checkpointAfter(
  stored: Checkpoint | undefined,
  { checkpoint, since }: LogRecord,
): Checkpoint | undefined {
  if (since && isAtLeast(stored, since)) return checkpoint;
  if (isAtLeast(checkpoint, stored)) return stored;
  return isAtLeast(stored, checkpoint) ? checkpoint : undefined;
}

/** Checkpoints are opaque, so one is known to be later only if it was asked for after the other had arrived. */
function isAtLeast(a: Checkpoint | undefined, b: Checkpoint | undefined): boolean {
  return !b || (!!a && (a.beganAtMs > b.arrivedAtMs || hasSameContent(a.value, b.value)));
}
