import { derive, transaction } from 'deltaset';
import { BehaviorSubject, type Observable, isObservable, of, tap } from 'rxjs';
import type { Endpoint } from '../wire/channel.js';
import { type News, expect } from '../wire/protocol.js';
import { ClientView } from './client-view.js';
import { Link, type LinkSettings } from './link.js';

export type Status = 'connecting' | 'live' | 'stale' | 'closed';

/** So many requests may go at once. Then they go this far apart, merged, which keeps well within a server's rate. */
const BURST = 50;
const PACE_MS = 10;

/** All views of one connection: it asks for them together, and shows their news together. */
export class Client {
  readonly status = new BehaviorSubject<Status>('connecting');
  private readonly link: Link;
  private readonly views = new Set<ClientView>();
  private readonly byId = new Map<number, ClientView>();
  /** Views that may have something to ask, ids to close, and views with news to show. */
  private readonly asking = new Set<ClientView>();
  private closing: number[] = [];
  private readonly unshown = new Set<ClientView>();
  private lastId = 0;
  private isRequestDue = false;
  /** When the requests that were sent would all have gone at the steady pace. */
  private pacedUntil = 0;
  /** After a cut, news waits until every view has its new state, or this many heartbeats have passed. */
  private beatsToHold = 0;
  private failure: string | undefined = undefined;

  constructor(
    open: () => Endpoint | PromiseLike<Endpoint>,
    private readonly settings: LinkSettings & { onDisconnect(reason: string): void },
  ) {
    this.link = new Link(open, settings, {
      welcomed: () => this.request(true),
      updated: (views, length) => this.update(views, length),
      beat: () => this.beatsToHold > 0 && --this.beatsToHold === 0 && this.show(),
      cut: (reason, isFinal) => this.cut(reason, isFinal),
    });
    this.link.attempt();
  }

  /** An operator, so that subscribers are called only when all views of an update have been passed on. */
  view(name: string, args: unknown, keyOf: ((item: never) => unknown) | undefined): Observable<unknown> {
    return derive('remote.view', (operation) => {
      const view = new ClientView(name, keyOf);
      const arrived: unknown[] = [];
      operation.listen(view.values, (value) => arrived.push(value), { keepsOpen: true });
      if (this.status.value === 'closed') view.fail(this.failure ?? 'the connection was disposed');
      else this.views.add(view);
      const steerings = (isObservable(args) ? args : of(args)).pipe(
        tap({ complete: () => view.endSteering() }),
      );
      operation.listen(steerings, (value) => {
        view.steer(value);
        this.ask(view);
      });
      operation.onTeardown(() => this.forget(view));
      return () => arrived.splice(0).forEach((value) => operation.emit(value));
    });
  }

  dispose(): void {
    if (this.status.value === 'closed') return;
    this.setStatus('closed');
    this.link.cut('the client has left', true);
  }

  private ask(view?: ClientView): void {
    if (view && this.views.has(view)) this.asking.add(view);
    if (this.isRequestDue || !this.link.isWelcome) return;
    this.isRequestDue = true;
    const wait = this.pacedUntil - performance.now() - BURST * PACE_MS;
    const request = (): void => {
      this.isRequestDue = false;
      if (this.link.isWelcome) this.request(false);
    };
    if (wait > 0) setTimeout(request, Math.min(wait, PACE_MS));
    else void Promise.resolve().then(request);
  }

  private request(isFirst: boolean): void {
    const requests = this.closing.splice(0).map((id) => JSON.stringify({ id }));
    for (const view of isFirst ? this.views : this.asking) {
      const request = view.request(() => (this.byId.set(++this.lastId, view), this.lastId));
      if (request) requests.push(request);
    }
    this.asking.clear();
    if (requests.length === 0 && !isFirst) return;
    this.pacedUntil = Math.max(this.pacedUntil, performance.now()) + PACE_MS;
    this.link.send(`{"deltaset":"request","views":[${requests.join()}]}`);
  }

  private forget(view: ClientView): void {
    for (const set of [this.views, this.asking, this.unshown]) set.delete(view);
    if (view.id === undefined) return;
    this.byId.delete(view.id);
    this.closing.push(view.id);
    this.ask();
  }

  /** All of an update is checked before any of it is taken in. */
  private update(allNews: News[], length: number): void {
    expect(
      Array.isArray(allNews) && new Set(allNews.map((news) => news?.id)).size === allNews.length,
      'each view once',
    );
    const steps = allNews.map((news) => this.byId.get(news?.id)?.check(news, length));
    allNews.forEach((news, i) => {
      const view = this.byId.get(news?.id);
      if (!view) return;
      steps[i]!();
      this.unshown.add(view);
      if (view.id === undefined) this.byId.delete(news.id);
      if (news.end === true) this.ask(view);
    });
    if (this.beatsToHold === 0 || ![...this.views].some((view) => view.isStale)) this.show();
  }

  private show(): void {
    const views = [...this.unshown];
    this.unshown.clear();
    this.beatsToHold = 0;
    transaction(() => views.forEach((view) => view.show()));
    if (this.status.value === 'live' || !this.link.isWelcome) return;
    // A stream of plain values need not have one at the start, but one of rows must.
    if (![...this.views].some((view) => view.isStale && view.holdsRows)) this.setStatus('live');
  }

  private cut(reason: string, isFinal: boolean): void {
    const isDisposed = this.status.value === 'closed';
    this.byId.clear();
    this.closing = [];
    this.beatsToHold = 2;
    for (const view of this.views) view.disconnect();
    if (isFinal && !isDisposed) this.failure = `the connection was closed: ${reason}`;
    this.setStatus(isFinal ? 'closed' : this.status.value === 'live' ? 'stale' : this.status.value);
    const { failure } = this;
    if (isFinal)
      transaction(() =>
        [...this.views].forEach((view) => (failure ? view.fail(failure) : view.values.complete())),
      );
    if (!isDisposed) this.settings.onDisconnect(reason);
  }

  private setStatus(status: Status): void {
    if (this.status.value === status || this.status.value === 'closed') return;
    this.status.next(status);
  }
}
