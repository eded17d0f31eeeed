import { type Change, type ChangeSet, growthOf } from '../../changes/change-set.js';
import { composeChanges } from '../../changes/compose-changes.js';
import { itemsOf } from '../../changes/items-by-reason.js';
import { isWorthNetting, netByPosition } from '../../changes/net-changes.js';
import { type WindowPosition, hasWindowNews, windowFieldsOf } from '../../changes/window-fields.js';
import { scheduler } from '../../propagation/scheduler.js';
import type { Delta } from '../../rows/passed/delta.js';
import type { Operating } from '../../rows/boundary/operator.js';

/**
 * Changesets that wait to be emitted as one. The initial one does not wait, nor any once the input is over.
 * They are netted as they grow, so that memory follows the items and not the edits.
 */
export class HeldChanges {
  /** How many changes have come since the last release, counting a range as its items. */
  count = 0;
  private held: ChangeSet[] = [];
  /** What `held` weighs, in changes and changesets; and what it did after the last netting. */
  private weight = 0;
  private nettedWeight = 0;
  private window: WindowPosition | undefined = undefined;

  constructor(private readonly vertex: Operating) {
    // What waits is released at the end, so nothing is lost with it.
    vertex.whatIsPending = () => false;
  }

  get isEmpty(): boolean {
    return this.held.length === 0;
  }

  add(delta: Delta<unknown>): void {
    if (!delta.isBlank) {
      const changeSet = delta.unpack();
      const count = countOf(changeSet.changes);
      this.held.push(changeSet);
      this.count += count;
      this.weight += count + 1;
    }
    if (delta.initial || this.vertex.isDrained) this.release();
    else if (isWorthNetting(this.weight, this.nettedWeight, delta.rows.size)) this.net(delta.rows.size);
  }

  release(): void {
    if (this.isEmpty) return;
    for (const { changes } of this.held) scheduler.refreshes.note(changes);
    const composed = composeChanges(this.held);
    const before = this.window;
    this.held = [];
    this.count = this.weight = this.nettedWeight = 0;
    this.window = windowFieldsOf(composed)?.window;
    if (composed.initial || composed.changes.length > 0 || hasWindowNews(before, composed))
      this.vertex.emit(composed);
  }

  private net(size: number): void {
    let all = composeChanges(this.held);
    if (all.kind === 'list')
      all = { ...all, changes: netByPosition(all.changes, size - growthOf(all.changes)) };
    this.held = [all];
    this.weight = this.nettedWeight = countOf(all.changes);
  }
}

function countOf(changes: readonly Change[]): number {
  let count = 0;
  for (const change of changes) count += itemsOf(change).length;
  return count;
}
