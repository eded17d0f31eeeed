import { warn } from '../../changes/warnings.js';
import { scheduler } from '../../propagation/scheduler.js';
import type { Operating } from '../../rows/boundary/operator.js';

/** For each target, the subscriptions that are bound to it. Only the first writes. */
const bindings = new WeakMap<object, Binding[]>();

/** One subscription's claim on a target. A target follows one at a time, or it would get each change twice. */
export class Binding {
  /** Whether the target holds what this subscription has had so far. */
  isInStep = false;
  private readonly rivals: Binding[];

  /** @param stream What is bound. A further subscription to it waits its turn; another stream takes over. */
  constructor(
    target: object,
    private readonly stream: object,
    private readonly vertex: Operating,
  ) {
    const rivals = (this.rivals = bindings.get(target) ?? []);
    const [writer] = rivals;
    bindings.set(target, rivals);
    if (writer?.stream === stream) rivals.push(this);
    else rivals.unshift(this);
    if (writer && writer.stream !== stream) {
      writer.isInStep = false;
      // A switch subscribes to the new stream before it leaves the old.
      scheduler.afterRound(() => {
        if (rivals.includes(this) && rivals.includes(writer))
          warn(
            'bind: two streams are bound to one target, which follows only the later; to gather both, use populateInto',
          );
      });
    }
    if ('applyChanges' in target) vertex.rerunOnRollback(() => (this.isInStep = false));
    vertex.onTeardown(() => {
      const wasWriter = this.isWriter;
      rivals.splice(rivals.indexOf(this), 1);
      if (wasWriter) rivals[0]?.vertex.rerun();
    });
  }

  get isWriter(): boolean {
    return this.rivals[0] === this;
  }
}
