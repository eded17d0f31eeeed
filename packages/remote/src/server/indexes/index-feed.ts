import type { IndexPrice } from 'deltaset';
import { type AnyIndex, SERVED_INDEX, type ServedIndex } from '../../wire/served-index.js';
import type { Feed, FeedHost, FeedNews } from '../feed.js';
import { Refusal } from '../refusal.js';
import type { Frame } from './frame.js';
import { IndexRequest, asRefusal } from './index-request.js';
import type { QueryBudget } from './query-budget.js';
import { SharedView, type Watcher } from './shared-view.js';
import type { SharedViews } from './shared-views.js';

/** One client's view of a served index: the shared view that it watches, and the frame that it was last sent. */
export class IndexFeed implements Feed, Watcher {
  private readonly served;
  private readonly index: AnyIndex;
  private view: SharedView | undefined = undefined;
  private sent: Frame | undefined = undefined;
  private isBehind = true;

  constructor(
    definition: ServedIndex<AnyIndex, unknown>,
    private readonly host: FeedHost,
    private readonly views: SharedViews,
    private readonly budget: QueryBudget,
  ) {
    this.served = definition[SERVED_INDEX];
    this.index = this.served.indexFor(host.context);
  }

  get holdsRows(): boolean {
    return this.view?.hasStarted === true;
  }

  get hasData(): boolean {
    return this.isBehind && this.holdsRows && !this.view!.ending?.error;
  }

  setArguments(args: unknown): void {
    const { served, host, view } = this;
    const request = new IndexRequest(this.index, args);
    if (view && !view.request.isOfSameView(request)) throw new Refusal('its call cannot change');
    const running = this.views.find(request, served.maxSize, host.rules);
    if (running) {
      this.budget.charge(this, running.price, served);
      return this.watch(running);
    }
    try {
      request.internals.estimate!(request.call, request.argument, request.field, (price) => {
        this.budget.charge(this, price, served);
        this.run(request, price);
      });
    } catch (error) {
      throw asRefusal(error);
    }
  }

  take(): FeedNews {
    const frame = this.view!.frameFor(this);
    const { sent } = this;
    this.host.admit(frame.size - (sent?.size ?? 0));
    [this.sent, this.isBehind] = [frame, false];
    return { written: frame.newsFor(sent) };
  }

  noteNews(): void {
    const ending = this.view?.ending;
    this.isBehind = true;
    if (!ending) this.host.noteNews();
    else if ('error' in ending) this.host.fail(ending.error);
    else this.host.complete();
  }

  flush(): void {
    this.host.flush();
  }

  close(): void {
    this.budget.release(this);
    this.leave();
  }

  /** A view that nobody else watches is steered, which costs less than a new one. */
  private run(request: IndexRequest, price: IndexPrice): void {
    const { view, views } = this;
    if (view && view.watchers.size === 1 && !view.ending) {
      views.unfile(view);
      view.steer(request, price);
      return views.file(view);
    }
    const opened = new SharedView(request, price, this.served.maxSize, this.host.rules);
    views.file(opened);
    this.watch(opened);
    opened.open();
  }

  private watch(view: SharedView): void {
    if (view === this.view) return;
    this.leave();
    this.view = view;
    view.add(this);
    if (view.hasStarted) this.noteNews();
  }

  private leave(): void {
    const { view } = this;
    view?.remove(this);
    this.view = undefined;
    if (!view || view.watchers.size > 0) return;
    this.views.unfile(view);
    view.close();
  }
}
