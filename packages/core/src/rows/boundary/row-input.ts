import type { Observable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { ChangeSetInput } from '../../propagation/change-set-input.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import { Delta } from '../passed/delta.js';
import { ReplayTable } from './replay-table.js';
import type { NumberedRows } from '../passed/numbered-rows.js';

/** A stream as rows. One of ours lends its own; changesets are numbered in a table of this input's. */
export class RowInput<T> extends ChangeSetInput<ChangeSet<T>> {
  /** Undefined until the first delta has been read. */
  rows: NumberedRows<T> | undefined = undefined;
  private pending: Delta<T> | undefined = undefined;
  private table: ReplayTable<T> | undefined = undefined;
  private blank: Delta<T> | undefined = undefined;

  constructor(
    owner: OperatorVertex<never>,
    stream: Observable<unknown>,
    override readonly reads: 'rows' | 'both' = 'rows',
  ) {
    super(owner, stream, owner.name);
  }

  /** What has happened since the last call, which may be nothing; undefined until the stream has started. */
  read(): Delta<T> | undefined {
    const delta = this.pending ?? this.replay();
    this.pending = undefined;
    if (delta) this.rows = delta.rows;
    return delta ?? (this.rows && (this.blank ??= new Delta(this.rows)));
  }

  protected override push(value: unknown): boolean | void {
    if (!(value instanceof Delta)) return super.push(value);
    const { rows, pending } = this;
    if (rows && pending)
      throw new Error(`${this.name}: rows changed before they were read: a bug in deltaset`);
    this.started = true;
    // An operator that has yet to read anything starts from the rows as they are then.
    this.pending = pending ? new Delta(value.rows, true) : value;
    return rows !== undefined;
  }

  private replay(): Delta<T> | undefined {
    const changeSet = this.take();
    if (!changeSet) return undefined;
    (this.table ??= new ReplayTable(this.name)).apply(changeSet);
    return this.table.publish();
  }
}
