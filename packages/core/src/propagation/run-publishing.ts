import type { Subscription } from 'rxjs';
import { operate } from './derive.js';
import { subscribeFor } from './foreign-edges.js';
import type { Step } from './operation.js';
import type { OperatorVertex } from './operator-vertex.js';
import type { Publisher } from './publisher.js';
import type { Ending } from './receiver.js';

/** Runs an operator on behalf of something that publishes what it reads, and that ends when it does. */
export function runPublishing(
  name: string,
  owner: { readonly publisher: Publisher<unknown>; end(ending: Ending): void },
  setup: (vertex: OperatorVertex<never>) => Step,
): Subscription {
  const stream = operate<never>(name, (vertex) => {
    owner.publisher.owner = vertex;
    if (vertex.trace) vertex.trace.target = owner;
    vertex.onEnd = (ending) => owner.end(ending);
    return setup(vertex);
  });
  return subscribeFor(undefined, stream, { error: alreadyPublished });
}

function alreadyPublished(): void {}
