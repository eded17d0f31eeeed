import { type WriteChange, hasSameContent, withFields } from 'deltaset';
import { type Note, type Origin, RecentChanges, tick } from './recent-changes.js';
import type { Key, Row, ShownRows } from './shown-rows.js';
import { type Verdict, type VersionOf, isOvertaken, judgeChange, judgeRemoval } from './verdicts.js';

/** What a merger needs of its table's loads. */
export interface Loads {
  /** Whether any load could settle a doubt. */
  readonly canLoad: boolean;
  readonly awaitsAnswers: boolean;
  /** Hears that a push or an answer has brought a row, or removed it. */
  noteArrival(key: Key): void;
  noteRemoval(key: Key): void;
  loadAgain(ofAllRows: boolean): void;
}

/** The part of some news that counts. */
export class Merged {
  readonly changed: Row[] = [];
  readonly removed: Key[] = [];
  /** The keys of the rows that did not count, though they might be newer. */
  readonly doubted: Key[] = [];
}

/** Decides which rows of some news count, and remembers what later news must be judged by. It changes no row itself. */
export class Merger {
  readonly recent = new RecentChanges();

  constructor(
    private readonly rows: ShownRows,
    private readonly versionOf: VersionOf | undefined,
    private readonly loads: Loads,
  ) {}

  merge(changed: readonly Row[], removed: readonly Key[], origin: Origin): Merged {
    const { rows, recent, versionOf } = this;
    const merged = new Merged();
    const isFirstNews = rows.isEmpty && recent.isEmpty;
    for (const row of changed) {
      const key = rows.writes.keyOf(row);
      const note = isFirstNews ? undefined : recent.get(key);
      const verdict = isFirstNews
        ? 'take'
        : judgeChange(row, rows.confirmedRow(key), note, origin, versionOf);
      if (verdict === 'take' || (this.doubts(verdict, key, merged) && !this.loads.canLoad)) {
        merged.changed.push(row);
        this.noteChange(key, note, origin, false);
      }
    }
    // A key that some news both changes and removes is removed, unless a page has given way.
    const brought =
      removed.length > 0 ? new Map(merged.changed.map((row) => [rows.writes.keyOf(row), row])) : undefined;
    for (const key of removed) {
      const [held, note] = [brought!.get(key) ?? rows.confirmedRow(key), recent.get(key)];
      const verdict = held && !brought!.has(key) ? judgeRemoval(note, origin) : 'take';
      if (verdict !== 'take') this.doubts(verdict, key, merged);
      if (verdict === 'yield' || (!held && note?.isRemoval && origin.kind === 'page')) continue;
      if (held) merged.removed.push(key);
      const version = held ? versionOf?.(held) : note?.version;
      recent.set(key, { ...origin, arrivedAt: tick(), isRemoval: true, version });
      this.loads.noteRemoval(key);
    }
    return merged;
  }

  /** Takes a confirmed change for what the server has stored, since its answer has not said. */
  guess(change: WriteChange<Row, Key>, origin: Origin): Merged {
    const { key } = change;
    if (change.type === 'remove') return this.merge([], [key], origin);
    const [held, note, merged] = [this.rows.confirmedRow(key), this.recent.get(key), new Merged()];
    // The earlier changes of the same write are no other news.
    const hasOtherNews = isOvertaken(origin, note) && note!.beganAt !== origin.beganAt;
    const row =
      change.type === 'add' ? !hasOtherNews && change.item : held && withFields(held, change.fields);
    if (!row || hasSameContent(row, held)) return merged;
    const hasItsKey = this.rows.writes.keyOf(row) === key;
    if (hasOtherNews || !hasItsKey) this.loads.loadAgain(true);
    if (!hasItsKey) return merged;
    merged.changed.push(row);
    this.noteChange(key, note, origin, true);
    return merged;
  }

  /** Says whether the verdict asks for a load. */
  private doubts(verdict: Verdict, key: Key, merged: Merged): boolean {
    if (verdict === 'skip') return false;
    merged.doubted.push(key);
    if (verdict !== 'yield') this.loads.loadAgain(verdict === 'reload');
    return verdict !== 'yield';
  }

  /** Most changes need no note: versions tell what is older, and without a request under way nothing older can come. */
  private noteChange(key: Key, before: Note | undefined, origin: Origin, isGuess: boolean): void {
    const { recent } = this;
    const isPage = origin.kind === 'page';
    if (!isPage) this.loads.noteArrival(key);
    const mayBeOvertaken =
      !this.versionOf && (recent.loads.size > Number(isPage) || this.loads.awaitsAnswers);
    if (!before && !isGuess && !mayBeOvertaken && !this.rows.hasPendingWrites(key)) return;
    const isRevival = before?.isRemoval || before?.isRevival;
    recent.set(key, { ...origin, arrivedAt: tick(), isRemoval: false, isRevival, isGuess });
  }
}
