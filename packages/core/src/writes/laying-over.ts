import { type Operator, operator } from '../rows/boundary/operator.js';
import { Overlay } from './overlay.js';
import { PendingRows } from './pending-rows.js';
import type { Writer } from './writer.js';

/** The operator behind `withWrites`. */
export function layingOver<T, K>(writer: Writer<T, K>): Operator {
  return operator<unknown>('withWrites', (vertex) => {
    const pending = new PendingRows(writer);
    vertex.listen(writer.queues.cache.connect(), (changeSet) => pending.hear(changeSet));
    const overlay = new Overlay(vertex, pending, writer.options.keyOf);
    return (delta) => overlay.update(delta);
  });
}
