import type { Observable, Subscription } from 'rxjs';
import type { ChangeSet } from '../changes/change-set.js';
import { operate } from './derive.js';
import { scheduler } from './scheduler.js';
import type { Ending, Vertex } from './vertex.js';

/** Subscribes to a stream on behalf of something that publishes it, and that ends when the stream does. */
export function runPublishing<S extends ChangeSet>(
  name: string,
  stream: Observable<S>,
  publisher: { setOwner(owner: Vertex): void; end(ending: Ending): void },
  onChanges: (changeSet: S) => void,
): Subscription {
  // It outlives whichever operator happens to be subscribing now, so it must not be taken to feed that one.
  const { subscribing } = scheduler;
  scheduler.subscribing = undefined;
  try {
    return operate<never>(name, (vertex) => {
      const input = vertex.changes(stream);
      publisher.setOwner(vertex);
      vertex.onEnd = (ending) => publisher.end(ending);
      return () => {
        const changeSet = input.take();
        if (changeSet) onChanges(changeSet);
      };
    }).subscribe({ error: alreadyPublished });
  } finally {
    scheduler.subscribing = subscribing;
  }
}

function alreadyPublished(): void {}
