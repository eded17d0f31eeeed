import type { Delta } from '../passed/delta.js';
import { type Operating, type Operator, operator } from './operator.js';

/** An operator that is called for each changeset, and may unpack it. To pass the stream on, it emits the delta. */
export function observing<T>(
  name: string,
  setup: (vertex: Operating) => (delta: Delta<T>) => void,
): Operator {
  return operator<T>(
    name,
    (vertex) => {
      const observe = setup(vertex);
      return (delta) => void (delta.isBlank || observe(delta));
    },
    'both',
  );
}
