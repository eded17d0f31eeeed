import type { Change } from '../changes/change-set.js';
import { COMPLETED, type Ending } from '../propagation/receiver.js';
import { type Origin, scheduler } from '../propagation/scheduler.js';
import type { News } from './content.js';
import type { EditLog } from './edit-log.js';
import type { Previews } from './previews.js';
import { type Rule, enforce, positionsOf } from './rules.js';
import type { Backing } from './backing.js';

/** @internal What an emitter asks of its source. */
export interface Sender<T> {
  /** These changes, which may be none, are about to be delivered. */
  sealed(changes: readonly Change<T>[]): void;
  stage(news: News<T>): void;
  deliver(): void;
  end(ending: Ending): void;
}

/** Takes a source's edits from its log to its subscribers: the source's part in a round. */
export class SourceEmitter<T> implements Origin {
  askedAfter = -1;
  /** While there are any, edits stay in the log. */
  suspensions = 0;
  /** Whether the streams are to complete once the log is empty. */
  isClosed = false;
  /** Rules apply to a source's last edit too, and may edit it though it is closed. */
  isEnforcing = false;
  readonly rules = new Set<Rule<T>>();
  previews: Previews<T> | undefined = undefined;
  /** True from when the published rows begin to change until their round is over. */
  private isPublishing = false;
  /** How much of the log belongs to this round, if any goes out. */
  private outgoing: number | undefined = undefined;

  constructor(
    private readonly sender: Sender<T>,
    private readonly backing: Backing<T>,
    private readonly log: EditLog<T>,
  ) {}

  /** Whether an edit needs no log: nothing can undo it, hold it back or look at it before it is delivered. */
  get isDirect(): boolean {
    return scheduler.isIdle && this.suspensions + this.log.length + this.rules.size === 0 && !this.previews;
  }

  /** Whether an edit has broken off halfway, as only a stack overflow makes one do. Ask it between rounds. */
  get isBroken(): boolean {
    return this.isPublishing || this.log.isBroken;
  }

  /** Says that a direct edit is about to be written. `send` follows. */
  bypassLog(): void {
    this.isPublishing = true;
  }

  /** Starts afresh from the items that the backing holds. */
  recover(): void {
    this.backing.reload();
    this.log.forget();
    this.isPublishing = false;
  }

  /** Has a round deliver what is pending. */
  send(): void {
    scheduler.addOrigin(this);
    scheduler.flush();
  }

  prepare(): void {
    const { log, rules } = this;
    if (this.suspensions > 0 && !this.isClosed) return log.netIfLong(positionsOf(rules));
    if (rules.size > 0) {
      this.isEnforcing = true;
      enforce(rules, log);
      this.isEnforcing = false;
    }
    this.outgoing = log.length;
  }

  preview(): void {
    if (this.outgoing) this.previews?.fire(this.log.read(0, this.outgoing).changes);
  }

  seal(): void {
    const { outgoing, log, backing } = this;
    if (outgoing === undefined) return;
    this.outgoing = undefined;
    this.isPublishing = true;
    const changes = log.take(outgoing);
    const news = backing.publish(changes);
    if (log.length === 0) backing.commit();
    if (news) this.sender.stage(news);
    this.sender.sealed(changes);
  }

  deliver(): void {
    this.sender.deliver();
    if (!this.isClosed || this.log.length > 0) return;
    this.sender.end(COMPLETED);
    this.previews?.complete();
  }

  finish(): void {
    this.isPublishing = false;
  }

  discard(): void {
    if (this.suspensions === 0) this.log.truncate(0);
  }
}
