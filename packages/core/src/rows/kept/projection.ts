import { isSame } from '../../changes/change-set.js';
import { ABSENT, type Absent, isAbsent } from '../../changes/check-change.js';
import { isNewWindow } from '../../changes/window-fields.js';
import type { Vertex } from '../../propagation/vertex.js';
import type { RowId } from '../../structures/column.js';
import {
  ADD,
  type Delta,
  MOVE,
  MOVED,
  type Mark,
  REFRESH,
  REMOVE,
  REPLACE,
  type Reason,
  reasonIn,
} from '../passed/delta.js';
import { Derived } from './derived.js';
import { ProjectedFinder } from './projected-finder.js';
import type { NumberedRows } from '../passed/numbered-rows.js';
import { GatheredDelta } from '../passed/gathered-delta.js';

/** What a row is to show: a value, ABSENT for nothing, UNCHANGED or PATCHED. */
export type Show<T> = (item: T, reason: Reason, row: RowId) => unknown;
/** The row goes on showing what it does, and downstream hears nothing. */
export const UNCHANGED: unique symbol = /* @__PURE__ */ Symbol('unchanged');
/** What the row shows was changed in place. */
export const PATCHED: unique symbol = /* @__PURE__ */ Symbol('patched');

/**
 * What becomes of a window's fields. They are dropped if rows may be left out. They are kept if each input row is meant
 * to show, either with its own item or with another, which the window's finder knows nothing of.
 */
export type WindowRule = 'drop' | 'same items' | 'other items';

/** A value of the operator's own for each input row, or for some. The operator says what a touched row shows. */
export class Projection<T> extends Derived<T, unknown> {
  private gathered: GatheredDelta<T> | undefined = undefined;
  private finder: ProjectedFinder | undefined = undefined;

  constructor(
    vertex: Vertex,
    private readonly show: Show<T>,
    private readonly windowRule: WindowRule = 'drop',
  ) {
    super(vertex);
  }

  /** For an operator with more causes than its input: the input's touches and its own, until `updateTouched`. */
  get touches(): GatheredDelta<T> {
    return (this.gathered ??= new GatheredDelta(this.rows as NumberedRows<T>));
  }

  /** What a row shows now. */
  shown(row: RowId): unknown | Absent {
    return this.rows.has(row) ? this.rows.item(row) : ABSENT;
  }

  /** Emits what an edit changes. */
  update(delta: Delta<T>): void {
    if (this.windowRule !== 'drop' && (delta.rows.window || this.rows.window)) this.passWindowOn(delta);
    this.follow(delta, false);
  }

  updateTouched(): void {
    this.update(this.touches);
    this.touches.clear();
  }

  override release(): void {
    const { delta } = this;
    for (let i = 0; delta.removes && i < delta.length; i++) {
      if (delta.reason(i) === REMOVE) this.rows.items.set(delta.row(i), undefined);
    }
    super.release();
  }

  protected revise(row: RowId, mark: Mark): void {
    const { members, items } = this.rows;
    const reason = reasonIn(mark);
    const moved = mark & MOVED;
    const next =
      reason === REMOVE ? ABSENT : reason === MOVE ? UNCHANGED : this.show(this.input.item(row), reason, row);
    const previous = items.get(row);
    if (previous === undefined && !members.has(row)) {
      if (isAbsent(next) || UNCHANGED === next) return;
      items.set(row, next);
      members.add(row);
      return this.note(row, ADD);
    }
    if (isAbsent(next)) {
      members.delete(row);
      this.note(row, REMOVE | moved);
    } else if (UNCHANGED !== next && PATCHED !== next && (reason === REPLACE || !isSame(next, previous))) {
      items.set(row, next);
      this.note(row, REPLACE | moved, previous);
    } else if (PATCHED === next || (reason === REFRESH && UNCHANGED !== next)) {
      this.note(row, REFRESH | moved);
    } else if (moved) {
      this.note(row, MOVE | MOVED);
    }
  }

  /** An item that a window's finder has found, as this operator would show it. */
  protected foundItem(item: unknown): unknown {
    return item;
  }

  protected reviseAll(reason: Mark): void {
    const { input } = this;
    const { members, items } = this.rows;
    members.reserve(input.members.width, input.size);
    items.reserve(input.members.width, input.size);
    input.visitInOrder((rows, count) => {
      for (let i = 0; i < count; i++) this.revise(rows[i], reason);
    });
    members.trim();
    items.trim();
  }

  private passWindowOn(delta: Delta<T>): void {
    const { windowFields: fields, rows: input } = delta;
    const hasNews = delta.hasWindowNews || isNewWindow(this.rows.window, input.window);
    if (!input.finder) return this.keepWindow(fields, hasNews);
    if (!this.finder?.standsFor(input.finder)) {
      const [isOfOtherItems, foundItem] = [
        this.windowRule === 'other items',
        (item: unknown) => this.foundItem(item),
      ];
      this.finder = new ProjectedFinder({
        finder: input.finder,
        input,
        output: this.rows,
        isOfOtherItems,
        foundItem,
      });
    }
    this.keepWindow({ ...fields!, finder: this.finder }, hasNews);
  }
}
