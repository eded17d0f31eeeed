import { derive, transaction } from 'deltaset';
import { BehaviorSubject, type Observable, isObservable, of, tap } from 'rxjs';
import type { Endpoint } from '../wire/channel.js';
import { callHook } from '../wire/hooks.js';
import { type Update, expect } from '../wire/protocol.js';
import type { Types } from '../wire/types.js';
import { Calls } from './calls.js';
import { ClientView } from './client-view.js';
import { ReconnectingChannel, type LinkSettings, type Terms } from './reconnecting-channel.js';
import { watchPage } from './page-events.js';
import { RequestSender, objectionTo } from './request-sender.js';

export type Status = 'connecting' | 'live' | 'stale' | 'closed';

interface ClientSettings extends LinkSettings {
  readonly types: Types;
  readonly callWaitMs: number;
  onDisconnect(reason: string): void;
}

/**
 * After a reconnect, updates are held back until all views have started again, but for at most this many heartbeats.
 */
const BEATS_TO_HOLD = 2;

/** All views of one connection: it asks for them together, and shows their news together. */
export class Client {
  readonly status = new BehaviorSubject<Status>('connecting');
  private readonly connection: ReconnectingChannel;
  private readonly calls: Calls;
  private readonly stopWatching: () => void;
  /** Defined from the server's welcome until the connection is lost. */
  private requests: RequestSender | undefined = undefined;
  private readonly views = new Set<ClientView>();
  private readonly byId = new Map<number, ClientView>();
  /**
   * The views that may have a request to send. The next fields are the ids to close, and the views with updates to
   * show.
   */
  private readonly asking = new Set<ClientView>();
  private closing: number[] = [];
  private readonly unshown = new Set<ClientView>();
  private lastId = 0;
  /** Whether this connection has had an update. */
  private isAnswered = false;
  private beatsToHold = 0;
  private failure: string | undefined = undefined;

  constructor(
    open: () => Endpoint | PromiseLike<Endpoint>,
    private readonly settings: ClientSettings,
  ) {
    this.calls = new Calls(settings);
    this.connection = new ReconnectingChannel(open, settings, {
      welcomed: (terms) => this.start(terms),
      updated: (update, length) => this.update(update, length),
      beat: () => this.isAnswered && this.beatsToHold > 0 && --this.beatsToHold === 0 && this.show(),
      quiet: (isQuiet) => (isQuiet ? this.fallQuiet() : this.hearAgain()),
      troubled: (reason) => this.report(reason),
      cut: (reason, isFinal) => this.cut(reason, isFinal),
    });
    this.stopWatching = watchPage({
      woke: () => this.connection.check(),
      // A MessagePort has no close event, so the server would not notice otherwise.
      left: () => this.connection.cut('the page has gone', false),
    });
    this.connection.reconnect();
  }

  /** The view is an operator, so that subscribers are called only after all views of an update have been passed on. */
  view(name: string, args: unknown, keyOf: ((item: never) => unknown) | undefined): Observable<unknown> {
    return derive('remote.view', (operation) => {
      const view = new ClientView(name, keyOf, this.settings.types);
      const arrived: unknown[] = [];
      operation.listen(view.values, (value) => arrived.push(value), { keepsOpen: true });
      if (this.status.value === 'closed') view.fail(this.failure ?? 'the connection was disposed');
      else this.views.add(view);
      const argumentValues = (isObservable(args) ? args : of(args)).pipe(
        tap({ complete: () => view.endSteering() }),
      );
      operation.listen(argumentValues, (value) => {
        view.setArguments(value);
        this.ask(view);
      });
      operation.onTeardown(() => this.forget(view));
      return () => arrived.splice(0).forEach((value) => operation.emit(value));
    });
  }

  call(name: string, args: unknown): Promise<unknown> {
    const result = this.calls.add(name, args);
    this.requests?.ask();
    return result;
  }

  reconnect(): void {
    this.connection.reconnect();
  }

  dispose(): void {
    if (this.status.value === 'closed') return;
    this.setStatus('closed');
    this.connection.cut('the client has left', true);
  }

  private start(terms: Terms): void {
    this.calls.resume(terms);
    const requests = new RequestSender(
      terms,
      (text) => this.connection.send(text),
      () => this.collect(terms),
      (length) => this.calls.collect(length),
    );
    this.requests = requests;
    for (const view of this.views) this.asking.add(view);
    requests.start();
  }

  private ask(view: ClientView): void {
    if (this.views.has(view)) this.asking.add(view);
    this.requests?.ask();
  }

  private collect(terms: Terms): string[] {
    const entries = this.closing.splice(0).map((id) => JSON.stringify({ id }));
    const refused = new Map<ClientView, string>();
    for (const view of this.asking) {
      const newId = (): number => (this.byId.set(++this.lastId, view), this.lastId);
      const entry = view.request(newId, terms.features.includes('serials'));
      const objection = entry && objectionTo(entry, terms);
      if (objection) refused.set(view, objection);
      else if (entry) entries.push(entry);
    }
    this.asking.clear();
    // The views fail in a microtask, because their subscribers may make further requests, and these entries must be
    // sent first.
    if (refused.size > 0)
      void Promise.resolve().then(() => refused.forEach((reason, view) => view.fail(reason)));
    return entries;
  }

  private forget(view: ClientView): void {
    for (const set of [this.views, this.asking, this.unshown]) set.delete(view);
    if (view.id === undefined) return;
    this.byId.delete(view.id);
    this.closing.push(view.id);
    this.requests?.ask();
  }

  /** All of an update is checked before any of it is taken in. */
  private update({ views: allNews, checking, answers }: Update, length: number): void {
    expect(
      Array.isArray(allNews) && new Set(allNews.map((news) => news?.id)).size === allNews.length,
      'each view once',
    );
    const steps = allNews.map((news) => this.byId.get(news?.id)?.check(news, length));
    this.calls.hear(answers);
    if (answers) this.requests?.ask();
    allNews.forEach((news, i) => {
      const view = this.byId.get(news?.id);
      if (!view) return;
      steps[i]!();
      this.unshown.add(view);
      if (view.id === undefined) this.byId.delete(news.id);
      if (news.end === true) this.ask(view);
    });
    this.isAnswered = true;
    if (this.beatsToHold === 0 || !this.awaitsView(checking === true)) this.show();
  }

  /**
   * Whether to hold updates back for a view that has not started. A stream of changesets always has a first state. A
   * stream of plain values may have none, so it is awaited only while it cannot have opened yet.
   */
  private awaitsView(isChecking: boolean): boolean {
    return [...this.views].some((view) => view.isStale && (view.holdsRows || isChecking));
  }

  private show(): void {
    const views = [...this.unshown];
    this.unshown.clear();
    this.beatsToHold = 0;
    callHook('a subscriber of a remote view', () => transaction(() => views.forEach((view) => view.show())));
    this.goLive();
  }

  private goLive(): void {
    if (!this.isAnswered || this.beatsToHold > 0) return;
    if (this.status.value !== 'live' && this.awaitsView(false)) return;
    this.calls.settle();
    this.setStatus('live');
  }

  private fallQuiet(): void {
    this.calls.pause();
    this.goStale();
  }

  private hearAgain(): void {
    this.calls.resume();
    this.requests?.ask();
    this.goLive();
  }

  private goStale(): void {
    if (this.status.value === 'live') this.setStatus('stale');
  }

  private cut(reason: string, isFinal: boolean): void {
    const isDisposed = this.status.value === 'closed';
    this.requests?.stop();
    this.requests = undefined;
    this.byId.clear();
    this.closing = [];
    this.isAnswered = false;
    this.beatsToHold = BEATS_TO_HOLD;
    this.calls.cut(reason, isFinal);
    for (const view of this.views) view.disconnect();
    if (isFinal) this.close(isDisposed ? undefined : `the connection was closed: ${reason}`);
    else this.goStale();
    if (!isDisposed) this.report(reason);
  }

  private close(failure: string | undefined): void {
    this.failure = failure;
    this.stopWatching();
    this.setStatus('closed');
    const end = (view: ClientView): void => (failure ? view.fail(failure) : view.values.complete());
    callHook('a subscriber of a remote view', () => transaction(() => [...this.views].forEach(end)));
  }

  private report(reason: string): void {
    callHook('onDisconnect', () => this.settings.onDisconnect(reason));
  }

  private setStatus(status: Status): void {
    if (this.status.value !== status && this.status.value !== 'closed') this.status.next(status);
  }
}
