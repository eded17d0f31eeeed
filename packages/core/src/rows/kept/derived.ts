import { ABSENT, type Absent } from '../../changes/check-change.js';
import type { Vertex } from '../../propagation/vertex.js';
import type { RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { ADD, type Delta, MOVE, MOVED, type Mark, REMOVE, REVIEW, reasonIn } from '../passed/delta.js';
import { ListIndexer } from './list-indexer.js';
import { Output } from './output.js';
import type { NumberedRows } from '../passed/numbered-rows.js';

/** Rows that keep their input's numbers, keys and order. Each input row shows at most one item. */
export abstract class Derived<T, R> extends Output<R> {
  protected input!: NumberedRows<T>;

  constructor(private readonly vertex: Vertex) {
    super();
  }

  /** Revises the touched rows, or all, and emits what that changes. */
  protected follow(delta: Delta<T>, reviewsAll: boolean): void {
    const input = delta.rows;
    if (input !== this.input || input.kind !== this.rows.kind) this.adopt(input);
    const inOrder =
      delta.initial || reviewsAll || (input.kind === 'list' && isBulk(delta.extent, input.size));
    if (delta.initial) this.reviseAll(ADD);
    else if (delta.length === 0 && reviewsAll) this.reviseAll(REVIEW);
    else if (delta.length === 1 && !reviewsAll) this.revise(delta.row(0), delta.mark(0), delta.old(0));
    else this.reviseMany(delta, reviewsAll, inOrder);
    this.delta.isInOrder = inOrder;
    this.delta.cleared = delta.cleared && this.delta.removes;
    if (this.delta.isBlank) this.delta.clear();
    this.emitTo(this.vertex);
  }

  protected adopt(input: NumberedRows<T>): void {
    const { rows } = this;
    this.input = input;
    rows.kind = input.kind;
    rows.keys = input.keys;
    rows.sequence = input.sequence;
    rows.parentOf = input.parentOf;
    if (input.kind === 'list' && this.vertex.reads !== 'rows') rows.indexer ??= new ListIndexer(rows);
  }

  /** Decides what a row shows, after this has happened to it in the input. */
  protected abstract revise(row: RowId, mark: Mark, old: T | Absent): void;

  protected abstract reviseAll(reason: Mark): void;

  /** A list's removes go first, and many changes go in the list's order, so that they come out as ranges. */
  private reviseMany(delta: Delta<T>, reviewsAll: boolean, inOrder: boolean): void {
    const { input } = this;
    const { length } = delta;
    this.delta.reserve(length, delta.updates);
    const removesFirst = reviewsAll || input.kind === 'list';
    for (let i = 0; removesFirst && delta.removes && i < length; i++) {
      if (delta.reason(i) === REMOVE) this.revise(delta.row(i), delta.mark(i), delta.old(i));
    }
    if (!inOrder) {
      for (let i = 0; i < length; i++) {
        if (!removesFirst || delta.reason(i) !== REMOVE)
          this.revise(delta.row(i), delta.mark(i), delta.old(i));
      }
      return;
    }
    for (const row of input.inOrder()) {
      const i = delta.indexOf(row);
      const mark = i < 0 ? REVIEW : delta.mark(i);
      if (i >= 0)
        this.revise(row, reviewsAll && reasonIn(mark) === MOVE ? REVIEW | MOVED : mark, delta.old(i));
      else if (reviewsAll) this.revise(row, mark, ABSENT);
    }
  }
}
