import type { ChangeSet } from '../changes/change-set.js';
import { ADD, type Delta, MOVE, REMOVE, REPLACE } from '../rows/passed/delta.js';

/** One emission, in words and numbers alone, so that it keeps no item alive. */
export interface Emission {
  /** The reason of its first change; `start`, `bulk` for changes that were not listed, `window` for none, or `value`. */
  reason: string;
  /** How many changes it had. */
  count: number;
  /** The first change's key or the value, unless that is an object; or its index. */
  subject: unknown;
  index: number | undefined;
}

const KEPT = 8;
const REASONS: Record<number, string> = {
  [ADD]: 'add',
  [MOVE]: 'move',
  [REPLACE]: 'replace',
  [REMOVE]: 'remove',
};

/** The latest few emissions of an operator. Their records are used again, as this runs for each edit. */
export class Emissions {
  private readonly ring: Emission[] = [];
  private total = 0;

  /** The newest first. */
  get latest(): Emission[] {
    return this.ring.map((_, age) => ({ ...this.ring[(this.total - 1 - age) % KEPT] }));
  }

  noteDelta(delta: Delta<unknown>): void {
    if (delta.initial) return this.note('start', delta.rows.size);
    if (delta.changeSet) return this.noteChangeSet(delta.changeSet);
    if (delta.isDeferred) return this.note('bulk', delta.extent);
    const { length } = delta;
    if (length === 0) return this.note('window', 0);
    this.note(REASONS[delta.reason(0)] ?? 'refresh', length, delta.rows.key(delta.row(0)));
  }

  noteChangeSet({ initial, changes }: ChangeSet): void {
    let count = 0;
    for (const change of changes) count += 'items' in change ? change.items.length : 1;
    const [first] = changes;
    if (initial || !first) this.note(initial ? 'start' : 'window', count);
    else if ('key' in first) this.note(first.reason, count, first.key);
    else this.note(first.reason, count, undefined, first.index);
  }

  note(reason: string, count: number, subject?: unknown, index?: number): void {
    const emission = (this.ring[this.total++ % KEPT] ??= { reason, count, subject: undefined, index });
    emission.reason = reason;
    emission.count = count;
    emission.subject = typeof subject === 'object' || typeof subject === 'function' ? undefined : subject;
    emission.index = index;
  }
}
