import type { Observable, Unsubscribable } from 'rxjs';
import { callHook } from '../wire/hooks.js';
import type { News } from '../wire/protocol.js';
import { type ServedIndex, isServedIndex } from '../wire/served-index.js';
import type { SnapshotRules } from '../wire/snapshots.js';
import type { ViewDefinition } from '../wire/view-definition.js';
import { type Arguments, validate } from './arguments.js';
import type { Feed, FeedHost, FeedNews } from './feed.js';
import { IndexFeed } from './indexes/index-feed.js';
import type { QueryBudget } from './indexes/query-budget.js';
import type { SharedViews } from './indexes/shared-views.js';
import { PipelineFeed } from './pipeline-feed.js';
import { Refusal } from './refusal.js';

/** What a view needs of its session. */
export interface ViewHost {
  readonly context: unknown;
  readonly rules: SnapshotRules;
  readonly sharedViews: SharedViews;
  readonly budget: QueryBudget;
  /** Runs an action as one transaction, and then sends the resulting changes. */
  transact(action: () => void): void;
  /** Subscribes to a pipeline, in the session's operator. */
  listen(view: ServedView, pipeline: Observable<unknown>): void;
  /** Throws a Refusal if the view may not grow by so many rows. */
  admit(view: ServedView, growth: number): void;
  /** Asks for a call of `advance`. */
  resume(view: ServedView): void;
  hasNews(view: ServedView): void;
  flush(): void;
  /** Reports an error to the application, and returns the text that the client may see. */
  explain(view: ServedView, error: unknown): string;
}

/** One view of one client: it checks the client's arguments, gives them to its feed, and says how the view has ended. */
export class ServedView implements FeedHost {
  /** Set by `listen`. */
  subscription: Unsubscribable | undefined = undefined;
  /** How many rows it has. */
  size = 0;
  /** Undefined until the first arguments have passed their check. */
  private feed: Feed | undefined = undefined;
  /** The latest arguments that wait for validation, since the schema checks one set at a time. */
  private unchecked: Arguments | undefined = undefined;
  private check: 'none' | 'running' | { value: unknown } | { error: unknown } = 'none';
  /**
   * The serial of the arguments being validated. The next field is that of the arguments in force, until the client has
   * been told it.
   */
  private checkedSerial: number | undefined = undefined;
  private serial: number | undefined = undefined;
  private end: News['end'] = undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    private readonly definition: ViewDefinition | ServedIndex | undefined,
    private readonly host: ViewHost,
  ) {}

  get context(): unknown {
    return this.host.context;
  }

  get rules(): SnapshotRules {
    return this.host.rules;
  }

  get isOpen(): boolean {
    return this.feed !== undefined;
  }

  get hasEnded(): boolean {
    return this.end !== undefined;
  }

  get hasNews(): boolean {
    const { feed } = this;
    return this.hasEnded || (!!feed && (feed.hasData || (this.serial !== undefined && feed.holdsRows)));
  }

  get awaitsSchema(): boolean {
    return !this.isOpen && !this.hasEnded && this.check !== 'none';
  }

  /** Applies the result of validation, if it has arrived, and starts validating new arguments, if there are any. */
  advance(args: Arguments | undefined): void {
    const { check } = this;
    this.unchecked = args ?? this.unchecked;
    if (check === 'running') return;
    this.check = 'none';
    this.host.transact(() => {
      try {
        if (check !== 'none' && 'value' in check) this.setArguments(check.value);
        if (this.unchecked) this.checkArguments(this.unchecked);
        else if (check !== 'none' && 'error' in check) throw check.error;
      } catch (error) {
        this.fail(error);
      }
    });
  }

  /** What has changed since the last call. */
  take(): FeedNews & { id: number } {
    const { id, feed, serial } = this;
    this.serial = undefined;
    try {
      if (feed?.hasData) return { id, ...feed.take(), serial, end: this.end };
    } catch (error) {
      this.end = this.host.explain(this, error);
    }
    return { id, serial, end: this.end };
  }

  close(): void {
    this.end ??= true;
    this.feed?.close?.();
    callHook(`the teardown of the remote view ${this.name}`, () => this.subscription?.unsubscribe());
  }

  listen(pipeline: Observable<unknown>): void {
    this.host.listen(this, pipeline);
  }

  admit(growth: number): void {
    this.host.admit(this, growth);
    this.size += growth;
  }

  noteNews(): void {
    this.host.hasNews(this);
  }

  flush(): void {
    this.host.flush();
  }

  complete(): void {
    this.end ??= true;
    this.noteNews();
  }

  fail(error: unknown): void {
    if (this.hasEnded) return;
    this.end = this.host.explain(this, error);
    this.noteNews();
  }

  private checkArguments(args: Arguments): void {
    const { definition } = this;
    this.unchecked = undefined;
    this.checkedSerial = args.serial;
    if (!definition) throw new Refusal('the server has no such view');
    const schema = typeof definition === 'object' && 'args' in definition && definition.args;
    const verdict = schema ? validate(schema, args()) : { value: args() };
    if (!('then' in verdict)) return this.setArguments(verdict.value);
    this.check = 'running';
    const answered = (answer: { value: unknown } | { error: unknown }): void => {
      this.check = answer;
      if (!this.hasEnded) this.host.resume(this);
    };
    verdict.then(answered, (error) => answered({ error }));
  }

  private setArguments(value: unknown): void {
    const { definition, host } = this;
    this.feed ??= isServedIndex(definition)
      ? new IndexFeed(definition, this, host.sharedViews, host.budget)
      : new PipelineFeed(definition as ViewDefinition, this);
    this.serial = this.checkedSerial;
    if (this.hasNews) this.noteNews();
    this.feed.setArguments(value);
  }
}
