import type { Change, ChangeSet } from '../../changes/change-set.js';
import { composeChanges } from '../../changes/compose-changes.js';
import { itemsOf } from '../../changes/items-by-reason.js';
import { Mirror } from '../../changes/mirror.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import { scheduler } from '../../propagation/scheduler.js';

const windowOf = (changeSet: ChangeSet): string | undefined =>
  'window' in changeSet ? JSON.stringify(changeSet.window) : undefined;

/** Changesets that wait to be emitted as one. The initial one does not wait, nor any once the input is over. */
export class HeldChanges {
  /** How many changes wait, counting a range as its items. */
  count = 0;
  private held: ChangeSet[] = [];
  private window: string | undefined = undefined;
  private readonly content: Mirror;

  constructor(private readonly vertex: OperatorVertex<ChangeSet>) {
    this.content = new Mirror(vertex.name);
  }

  get isEmpty(): boolean {
    return this.held.length === 0;
  }

  add(changeSet: ChangeSet | undefined): void {
    if (changeSet) {
      this.content.apply(changeSet);
      this.held.push(changeSet);
      for (const change of changeSet.changes as readonly Change[]) this.count += itemsOf(change).length;
    }
    if (changeSet?.initial || this.vertex.isDrained) this.release();
  }

  release(): void {
    if (this.isEmpty) return;
    for (const { changes } of this.held) scheduler.refreshes.note(changes);
    const composed = composeChanges(this.held);
    const before = this.window;
    this.held = [];
    this.count = 0;
    this.window = windowOf(composed);
    if (composed.initial || composed.changes.length > 0 || this.window !== before) this.vertex.emit(composed);
  }
}
