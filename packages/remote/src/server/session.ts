import { derive, transaction } from 'deltaset';
import { type Observable, Subject, type Subscription, tap } from 'rxjs';
import type { ActionDefinition } from '../wire/action-definition.js';
import { Breach, type Call, type Feature, type Request, expect, isCount } from '../wire/protocol.js';
import type { ServedIndex } from '../wire/served-index.js';
import type { SnapshotRules } from '../wire/snapshots.js';
import type { ViewDefinition } from '../wire/view-definition.js';
import { RequestQueue } from './request-queue.js';
import { readArguments } from './arguments.js';
import { QueryBudget } from './indexes/query-budget.js';
import type { SharedViews } from './indexes/shared-views.js';
import type { Pacer } from './pacer.js';
import type { RunningCalls } from './running-calls.js';
import type { ServerSettings } from './options.js';
import { SendQueue, type Wire } from './send-queue.js';
import { Refusal, explain } from './refusal.js';
import { checkRoom } from './heap-room.js';
import { type CallHost, ServedCalls } from './served-calls.js';
import { ServedView, type ViewHost } from './served-view.js';
import type { FairScheduler, Worker } from './fair-scheduler.js';
import { updateOf } from './update-text.js';

export interface Hosting {
  readonly views: ReadonlyMap<string, ViewDefinition | ServedIndex>;
  readonly actions: ReadonlyMap<string, ActionDefinition>;
  readonly settings: ServerSettings;
  readonly scheduler: FairScheduler;
  readonly pacer: Pacer;
  readonly sharedViews: SharedViews;
  readonly runningCalls: RunningCalls;
  readonly context: unknown;
}

/** Under load, a server sends no news of edits to a client that has yet to acknowledge this many updates. */
const MOST_UNACKNOWLEDGED_UNDER_LOAD = 2;

/** One client's views. One operator listens to them all, so it runs once for a transaction, after every one of them. */
export class Session implements ViewHost, CallHost, Worker {
  readonly context: unknown;
  readonly rules: SnapshotRules;
  readonly sharedViews: SharedViews;
  readonly budget = new QueryBudget();
  private readonly views = new Map<number, ServedView>();
  private readonly requestQueue = new RequestQueue((opened) => this.endBatch(opened));
  private readonly sendQueue: SendQueue;
  private readonly calls: ServedCalls;
  private readonly unopened = new Map<ServedView, Observable<unknown>>();
  private readonly withNews = new Set<ServedView>();
  private readonly wakes = new Subject<void>();
  private readonly subscription: Subscription;
  /** The number of rows in all of its views together. */
  private rows = 0;
  /**
   * The `checking` flag of the latest update. Undefined before the first update, which must be sent to tell the client
   * that it is live.
   */
  private toldChecking: boolean | undefined = undefined;
  private isChecking: boolean | undefined = undefined;
  /** Whether the client has made a request since the latest update. */
  private owesAnswer = false;

  constructor(
    readonly name: string,
    wire: Wire,
    readonly features: readonly Feature[],
    private readonly hosting: Hosting,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.context = hosting.context;
    this.sharedViews = hosting.sharedViews;
    this.rules = { types: hosting.settings.types, readsTypes: features.includes('types') };
    this.sendQueue = new SendQueue(wire, features.includes('pieces'));
    this.calls = new ServedCalls(hosting.actions, hosting.settings, hosting.runningCalls, this);
    const settled = derive<void>('serveViews', (operation) => {
      operation.listen(this.wakes, () => {}, { keepsOpen: true });
      return () => {
        for (const [view, pipeline] of this.unopened)
          view.subscription = operation.listen(pipeline, () => {});
        this.unopened.clear();
        return () => operation.emit();
      };
    });
    this.subscription = settled.pipe(tap(() => this.offerUpdate())).subscribe({ error: onFailure });
  }

  get load(): { views: number; waiting: number; calls: number } {
    return { views: this.views.size, waiting: this.requestQueue.size, calls: this.calls.size };
  }

  get hasWork(): boolean {
    return (
      !this.subscription.closed && (this.sendQueue.canGoOn || this.calls.hasWork || this.requestQueue.hasWork)
    );
  }

  /**
   * All of a message is checked before any of it is carried out.
   * @param hasMore Whether the request goes on in the next one.
   */
  request(requests: Request[], hasMore: boolean): void {
    const { settings, views } = this.hosting;
    expect(Array.isArray(requests), 'views');
    const [ids, budget] = [new Set<number>(), { values: settings.maxMessageLength }];
    let count = this.views.size;
    const allArgs = requests.map((request) => {
      expect(isCount(request?.id) && ids.size < ids.add(request.id).size, 'each id once');
      const { id, name, args, serial } = request;
      expect(serial === undefined || isCount(serial), 'a serial');
      expect(
        name === undefined || (typeof name === 'string' && args !== undefined && !this.views.has(id)),
        'a name, arguments and a new id',
      );
      count += name !== undefined ? 1 : args === undefined && this.views.has(id) ? -1 : 0;
      return args === undefined
        ? undefined
        : Object.assign(readArguments(args, settings, budget), { serial });
    });
    if (count > settings.maxViews)
      throw new Breach(`more views are open than maxViews, ${settings.maxViews}`);
    requests.forEach(({ id, name }, i) => {
      if (name !== undefined) this.views.set(id, new ServedView(id, name, views.get(name), this));
      const [view, args] = [this.views.get(id), allArgs[i]];
      if (view && args) this.requestQueue.ask(view, args);
      else if (view) this.forget(view);
    });
    if (hasMore) return;
    this.requestQueue.endRequest();
    this.hosting.scheduler.add(this);
  }

  call(calls: Call[]): void {
    this.calls.add(calls);
    this.hosting.scheduler.add(this);
  }

  acknowledge(): void {
    this.sendQueue.acknowledge();
    this.flush();
  }

  /**
   * Sends the changes that were held back. It triggers the session's operator, so that an open transaction finishes
   * first.
   */
  flush(): void {
    if (this.sendQueue.canGoOn) this.hosting.scheduler.add(this);
    else if (this.hasUpdate) this.wakes.next();
  }

  step(): void {
    try {
      if (!this.sendQueue.canGoOn) return (this.calls.hasWork ? this.calls : this.requestQueue).step();
      this.sendQueue.flush();
      this.flush();
    } catch (error) {
      this.onFailure(error);
    }
  }

  close(): void {
    this.hosting.scheduler.remove(this);
    this.hosting.pacer.remove(this);
    this.calls.close();
    for (const view of this.views.values()) this.forget(view);
    this.subscription.unsubscribe();
  }

  transact(action: () => void): void {
    transaction(() => {
      action();
      this.wakes.next();
    });
  }

  listen(view: ServedView, pipeline: Observable<unknown>): void {
    this.unopened.set(view, pipeline);
  }

  admit(view: ServedView, growth: number): void {
    const { maxRows } = this.hosting.settings;
    if (view.size + growth > maxRows) throw new Refusal(`it has more rows than maxRows, ${maxRows}`);
    checkRoom(this.rows, growth);
    this.rows += growth;
  }

  resume(view: ServedView): void {
    this.requestQueue.resume(view);
    this.hosting.scheduler.add(this);
  }

  hasNews(view: ServedView): void {
    if (!this.requestQueue.hides(view) && this.views.get(view.id) === view) this.withNews.add(view);
  }

  explain({ name }: ServedView, error: unknown): string {
    return explain(error, this.hosting.settings, { view: name, context: this.context });
  }

  explainCall(name: string, error: unknown): string {
    return explain(error, this.hosting.settings, { view: name, action: name, context: this.context });
  }

  private get hasUpdate(): boolean {
    const hasNews = this.withNews.size > 0 || this.calls.hasAnswers || this.isChecking !== this.toldChecking;
    return hasNews && !this.requestQueue.isHalfDone && this.sendQueue.canStart;
  }

  private endBatch(opened: ServedView[]): void {
    for (const view of opened) if (view.hasNews) this.withNews.add(view);
    this.owesAnswer = this.withNews.size > 0;
    if (opened.length > 0 || this.isChecking !== false)
      this.isChecking = [...this.views.values()].some((view) => view.awaitsSchema);
    this.flush();
  }

  private forget(view: ServedView): void {
    this.views.delete(view.id);
    this.requestQueue.forget(view);
    this.unopened.delete(view);
    this.withNews.delete(view);
    this.rows -= view.size;
    view.close();
  }

  /** What the client waits for goes out at once, with all news. News of edits alone waits while the server is busy. */
  private offerUpdate(): void {
    const { pacer } = this.hosting;
    if (!this.hasUpdate) return;
    if (this.owesAnswer || this.calls.hasAnswers || this.isChecking !== this.toldChecking) this.sendUpdate();
    else if (this.sendQueue.unacknowledged < MOST_UNACKNOWLEDGED_UNDER_LOAD || !pacer.isLoaded)
      pacer.offer(this, () => this.sendUpdate());
  }

  private sendUpdate(): void {
    this.owesAnswer = false;
    const views = [...this.withNews];
    this.withNews.clear();
    const allNews = views.map((view) => view.take());
    for (const view of views) if (view.hasEnded) this.forget(view);
    this.toldChecking = this.isChecking;
    this.sendQueue.start(updateOf(allNews, this.calls.take(), this.isChecking));
    if (this.sendQueue.canGoOn) this.hosting.scheduler.add(this);
  }
}
