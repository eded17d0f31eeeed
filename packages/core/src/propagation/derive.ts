import type { Observable } from 'rxjs';
import { checkFunction } from '../changes/arguments.js';
import type { Operation, Step } from './operation.js';
import { OperatorVertex } from './operator-vertex.js';
import { Stream } from './stream.js';

/**
 * Makes an operator of your own. `setup` runs once a subscription: it declares the inputs and
 * returns the step. Waiting for inputs, errors, completion and teardown are taken care of.
 *
 * Cost: O(1) an edit with one input; with more, O(log w) for w operators that wait in the same edit.
 * @param name Starts the messages of the errors that name a misuse.
 * @example
 * const changeCounts = (source: Observable<ChangeSet>) =>
 *   derive<number>('changeCounts', (operation) => {
 *     const input = operation.changes(source);
 *     return () => {
 *       const changeSet = input.take();
 *       if (changeSet) operation.emit(changeSet.changes.length);
 *     };
 *   });
 */
export function derive<R>(name: string, setup: (operation: Operation<R>) => Step): Observable<R> {
  checkFunction('derive(name, setup)', 'setup', setup);
  return operate(name, setup);
}

/** `derive` for the core's own operators, which also use the vertex's internals. */
export function operate<R>(name: string, setup: (vertex: OperatorVertex<R>) => Step): Observable<R> {
  return new Stream<R>((receiver) => new OperatorVertex(name, receiver, setup));
}
