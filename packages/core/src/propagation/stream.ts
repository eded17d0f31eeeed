import { Observable } from 'rxjs';
import { ChangeSetError } from '../changes/change-set-error.js';
import type { Receiver } from './receiver.js';
import { scheduler } from './scheduler.js';
import { hasAmpleStack } from './stack-room.js';

/** An operator whose inputs are yet to be subscribed. */
export interface Opening {
  readonly name: string;
  /** Whether rounds wait while it opens, so that it starts from its inputs' initial changesets. */
  readonly holdsRounds: boolean;
  readonly hasInputsToOpen: boolean;
  /** Subscribes to one input, and returns the operator behind it, if that has inputs to open in turn. */
  openInput(): Opening | undefined;
  start(): void;
  fail(error: unknown): void;
}

/** An Observable of ours. An operator of ours links to it directly, with no RxJS subscriber between them. */
export class Stream<V> extends Observable<V> {
  constructor(readonly open: (receiver: Receiver) => Opening | undefined) {
    super((subscriber) => {
      scheduler.probe?.subscribed(this, subscriber);
      openAll(open(subscriber));
    });
  }
}

/** Subscriptions that nest no deeper than this are not worth a look at the stack. */
const SHALLOW = 4;
let depth = 0;

/** Opens an operator and all that it is linked to, depth first, without recursion. */
export function openAll(root: Opening | undefined): void {
  if (!root) return;
  if (depth >= SHALLOW && !hasAmpleStack()) root.fail(tooDeep(root.name));
  depth++;
  try {
    scheduler.holding((hold) => {
      const path: Opening[] = [];
      for (let next: Opening | undefined = root; next || path.length > 0;) {
        if (next) {
          path.push(next);
          if (next.holdsRounds) hold(1);
        }
        const current = path[path.length - 1];
        if (current.hasInputsToOpen) {
          next = current.openInput();
        } else {
          next = undefined;
          if (path.pop()!.holdsRounds) hold(-1);
          current.start();
        }
      }
    });
  } finally {
    depth--;
  }
}

function tooDeep(name: string): ChangeSetError {
  return new ChangeSetError(
    `${name}: subscriptions are nested too deeply for the call stack, ${depth} levels. Pass many streams to ` +
      `one operator, or take the RxJS operators out from between ours`,
  );
}
