// The boundary folder converts between public changesets and numbered rows. What comes from outside is checked before
// it is numbered, and a subscriber gets the same content whether or not the operators before it are linked.
import type { Observable } from 'rxjs';
import type { ChangeSet } from '../../changes/change-set.js';
import { operate } from '../../propagation/derive.js';
import type { Step } from '../../propagation/operation.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import type { Delta } from '../passed/delta.js';
import { RowInput } from './row-input.js';

export type Operator = <In extends ChangeSet, R>(source: Observable<In>) => Observable<R>;
/** The vertex of an operator of ours, whose signature says what it emits. */
export type Operating = OperatorVertex<unknown>;

/**
 * An operator over the rows of one stream, with items of type `T`. The stream is subscribed after the inputs
 * that `setup` declares, so that their first values apply to the initial rows. The delta is blank when only
 * those others have spoken.
 *
 * This is the boundary between the public signatures, which say how kinds, items and keys carry over, and
 * the implementations, which serve both kinds at once.
 * @param reads `both` if the step unpacks its deltas.
 */
export function operator<T>(
  name: string,
  setup: (vertex: Operating) => (delta: Delta<T>) => ReturnType<Step>,
  reads: 'rows' | 'both' = 'rows',
): Operator {
  return <In extends ChangeSet, R>(source: Observable<In>) =>
    operate<R>(name, (vertex) => {
      const step = setup(vertex);
      const input = vertex.attach(new RowInput<T>(vertex, source, reads));
      return () => step(input.read()!);
    });
}
