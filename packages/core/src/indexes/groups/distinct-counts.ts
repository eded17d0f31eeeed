import { hashOf } from '../../values/equality.js';
import { ValueMap } from '../../values/value-map.js';
import type { Field } from '../columns/field.js';
import { type Scalar, isArray } from '../queries/values.js';
import type { Batch } from './batch.js';
import type { TotalColumn } from './total-column.js';

/** For `distinct`: how often each value occurs in each group. */
export class DistinctCounts implements TotalColumn {
  private bySlot: (ValueMap<{ count: number }> | undefined)[] = [];

  constructor(readonly field: Field) {}

  distinct(slot: number): number {
    return this.bySlot[slot]?.size ?? 0;
  }

  grow(capacity: number): void {
    while (this.bySlot.length < capacity) this.bySlot.push(undefined);
  }

  add({ rows, slots, length }: Batch, sign: number): void {
    const { cells } = this.field;
    for (let i = 0; i < length; i++) {
      const value = cells.get(rows[i]);
      if (!isArray(value)) this.addScalar(slots[i], value, sign);
      else for (const element of value) this.addScalar(slots[i], element, sign);
    }
  }

  clearSlot(slot: number): void {
    this.bySlot[slot] = undefined;
  }

  clear(): void {
    this.bySlot.fill(undefined);
  }

  private addScalar(slot: number, value: Scalar, sign: number): void {
    if (value === null) return;
    const values = (this.bySlot[slot] ??= new ValueMap());
    const hash = hashOf(value);
    const occurrences = values.get(value, hash);
    if (!occurrences) values.add(value, { count: sign }, hash);
    else if ((occurrences.count += sign) === 0) values.delete(hash, occurrences);
  }
}
