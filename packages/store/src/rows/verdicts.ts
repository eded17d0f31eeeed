// The rules for one row of a page, an answer or a push, given the row that is held and its latest change.
import { hasSameContent } from 'deltaset';
import type { Note, Origin } from './recent-changes.js';
import type { Row } from './shown-rows.js';

/**
 * - `take`: the news is newer.
 * - `skip`: it is older, or the same.
 * - `yield`: a page gives way to later news, though the page might be newer. So its checkpoint must not be used.
 * - `ask`: it cannot be told, and a load of what has changed will tell.
 * - `reload`: it cannot be told, and only a load of all rows will tell.
 */
export type Verdict = 'take' | 'skip' | 'yield' | 'ask' | 'reload';

export type VersionOf = (row: Row) => unknown;

/** A row that was added here may have no version yet, which is the least. */
function compareVersions(a: unknown, b: unknown): number {
  if (b === undefined || b === null) return 1;
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

/** Whether a row's latest change is later than the request of some news. Of two pages, the one that began later is later. */
export function isOvertaken({ kind, beganAt }: Origin, note: Note | undefined): boolean {
  if (!note) return false;
  return (kind === 'page' && note.kind === 'page' ? note.beganAt : note.arrivedAt) > beganAt;
}

export function judgeChange(
  row: Row,
  held: Row | undefined,
  note: Note | undefined,
  origin: Origin,
  versionOf: VersionOf | undefined,
): Verdict {
  if (!held) return note?.isRemoval ? judgeReturn(row, note, origin, versionOf) : 'take';
  if (!versionOf) {
    if (hasSameContent(row, held)) return 'skip';
    return !isOvertaken(origin, note) ? 'take' : origin.kind === 'page' ? 'yield' : 'reload';
  }
  const order = compareVersions(versionOf(row), versionOf(held));
  if (order < 0) return 'skip';
  // A guess has a write's values under the version from before that write. News that was read earlier may lack them.
  if (note?.isGuess && isOvertaken(origin, note)) return order === 0 ? 'skip' : 'ask';
  if (order > 0) return 'take';
  const mayDiffer = origin.kind === 'answer' || (origin.kind === 'page' && note?.isGuess);
  return mayDiffer && !hasSameContent(row, held) ? 'take' : 'skip';
}

/** For a row that was removed. A removal has no version, so a later push may be old news or a row that was added again. */
function judgeReturn(row: Row, removal: Note, origin: Origin, versionOf: VersionOf | undefined): Verdict {
  if (origin.kind === 'page') return isOvertaken(origin, removal) ? 'yield' : 'take';
  if (origin.kind === 'answer' && !isOvertaken(origin, removal)) return 'take';
  const areBothPushes = origin.kind === 'push' && removal.kind === 'push';
  if (!versionOf) return areBothPushes ? 'take' : 'reload';
  const order = compareVersions(versionOf(row), removal.version);
  if (order > 0) return removal.version === undefined ? 'reload' : 'ask';
  return order === 0 && areBothPushes ? 'reload' : 'skip';
}

/** For a row that is held. If it was removed once before, this may be the late news of that removal. */
export function judgeRemoval(note: Note | undefined, origin: Origin): Verdict {
  if (origin.kind === 'page') return isOvertaken(origin, note) ? 'yield' : 'take';
  return note?.isRevival && (origin.kind === 'push' || isOvertaken(origin, note)) ? 'reload' : 'take';
}
