import type { ChangeSet } from '../changes/change-set.js';
import type { EditLog } from './edit-log.js';

/** @internal Sees a source's edit before it is delivered, and may add changes of its own, as a size limit does. */
export interface Rule<T> {
  /** The position in the log up to which it has read already. Netting keeps what stands before it apart. */
  readonly position?: number;
  observe?(changeSet: ChangeSet<T>): void;
  enforce?(): void;
  /** No rule has more to add. */
  conclude?(): void;
}

/** Rules take turns, and each sees what the others did, until none has anything to add. */
export function enforce<T>(rules: ReadonlySet<Rule<T>>, log: EditLog<T>): void {
  let seen = 0;
  do {
    const unseen = log.read(seen);
    seen = log.length;
    for (const rule of rules) rule.observe?.(unseen);
    for (const rule of rules) if (log.length === seen) rule.enforce?.();
  } while (log.length > seen);
  for (const rule of rules) rule.conclude?.();
}

/** The positions in the log up to which rules have read already. */
export function positionsOf<T>(rules: ReadonlySet<Rule<T>>): number[] {
  return [...rules].flatMap(({ position }) => position ?? []);
}
