import { derive, transaction } from 'deltaset';
import { Subject, type Subscription, tap } from 'rxjs';
import type { Channel } from '../wire/channel.js';
import { Breach, type Request, expect, isCount } from '../wire/protocol.js';
import { decodeArgs } from '../wire/values.js';
import type { ViewDefinition } from '../wire/view-definition.js';
import type { ServerSettings } from './options.js';
import { InvalidArguments, ServedView } from './served-view.js';

/** No update goes out while this many, or this many characters, are unacknowledged or still in the socket. */
const MOST_UPDATES = 64;
const MOST_CHARACTERS = 256_000;

export interface Hosting {
  readonly views: ReadonlyMap<string, ViewDefinition>;
  readonly settings: ServerSettings;
  readonly context: unknown;
}

/** One client's views. One operator listens to them all, so it runs once for a transaction, after every one of them. */
export class Session {
  private readonly views = new Map<number, ServedView>();
  private readonly unopened = new Set<ServedView>();
  private readonly withNews = new Set<ServedView>();
  private readonly wakes = new Subject<void>();
  private readonly subscription: Subscription;
  /** The length of each update that is not acknowledged yet. */
  private readonly inFlight: number[] = [];
  /** The first request gets an update even if it has no views: that is how a client learns that it is live. */
  private owesAnswer: boolean | undefined = undefined;

  constructor(
    readonly name: string,
    private readonly channel: Channel,
    private readonly hosting: Hosting,
    onFailure: (error: unknown) => void,
  ) {
    const settled = derive<void>('serveViews', (operation) => {
      operation.listen(this.wakes, () => {}, { keepsOpen: true });
      return () => {
        for (const view of this.unopened)
          view.subscription = operation.listen(view.run(), () => this.withNews.add(view));
        this.unopened.clear();
        return () => operation.emit();
      };
    });
    this.subscription = settled.pipe(tap(() => this.flush())).subscribe({ error: onFailure });
  }

  /** All of a request is checked before any of it is carried out, as one transaction. */
  request(requests: Request[]): void {
    const { maxViews, maxDepth, maxMessageLength } = this.hosting.settings;
    expect(Array.isArray(requests), 'views');
    const [ids, budget] = [new Set<number>(), { values: maxMessageLength }];
    let count = this.views.size;
    const allArgs = requests.map((request) => {
      expect(isCount(request?.id) && ids.size < ids.add(request.id).size, 'each id once');
      const { id, name, args } = request;
      expect(
        name === undefined || (typeof name === 'string' && args !== undefined && !this.views.has(id)),
        'a name, arguments and a new id',
      );
      count += name !== undefined ? 1 : args === undefined && this.views.has(id) ? -1 : 0;
      return args === undefined ? args : decodeArgs(args, maxDepth, budget);
    });
    if (count > maxViews) throw new Breach(`more views are open than maxViews, ${maxViews}`);
    this.owesAnswer ??= true;
    transaction(() => {
      requests.forEach(({ id, name, args }, i) => {
        if (name !== undefined) this.open(id, name, allArgs[i]);
        else if (args !== undefined) this.views.get(id)?.steer(allArgs[i]);
        else this.forget(this.views.get(id));
      });
      this.wakes.next();
    });
  }

  acknowledge(): void {
    expect(this.inFlight.shift() !== undefined, 'no ack before an update');
    this.resume();
  }

  /** Sends what has had to wait. It goes through the operator, in case a transaction is under way. */
  resume(): void {
    if (this.withNews.size > 0) this.wakes.next();
  }

  close(): void {
    this.subscription.unsubscribe();
  }

  private open(id: number, name: string, args: unknown): void {
    const { views, settings, context } = this.hosting;
    const explain = (error: unknown): string => {
      const isClients = error instanceof InvalidArguments;
      if (!isClients) settings.onError(error, { view: name, context });
      const text = settings.exposeError(error, { view: name, context });
      return typeof text === 'string'
        ? text
        : isClients
          ? 'its arguments are not valid'
          : 'it has failed on the server';
    };
    const view = new ServedView(id, views.get(name), args, context, explain);
    this.views.set(id, view);
    this.unopened.add(view);
  }

  private forget(view: ServedView | undefined): void {
    if (!view) return;
    this.views.delete(view.id);
    this.unopened.delete(view);
    this.withNews.delete(view);
    view.subscription?.unsubscribe();
  }

  private flush(): void {
    const { inFlight, channel, withNews } = this;
    if (withNews.size === 0 && !this.owesAnswer) return;
    const waiting = Math.max(
      channel.unsent,
      inFlight.reduce((sum, length) => sum + length, 0),
    );
    if (inFlight.length >= MOST_UPDATES || waiting >= MOST_CHARACTERS) return;
    const views = [...withNews];
    withNews.clear();
    this.owesAnswer = false;
    const text = `{"deltaset":"update","views":[${views.map((view) => view.take()).join()}]}`;
    for (const view of views) if (view.hasEnded) this.forget(view);
    inFlight.push(text.length);
    channel.send(text);
  }
}
