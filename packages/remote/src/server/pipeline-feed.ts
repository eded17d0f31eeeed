import type { ChangeSet } from 'deltaset';
import {
  BehaviorSubject,
  EMPTY,
  type Observable,
  catchError,
  defer,
  endWith,
  isObservable,
  map,
  tap,
} from 'rxjs';
import { type News, isCount } from '../wire/protocol.js';
import { Snapshots } from '../wire/snapshots.js';
import type { ViewDefinition } from '../wire/view-definition.js';
import { Backlog } from './backlog.js';
import type { Feed, FeedHost, FeedNews } from './feed.js';
import { Refusal } from './refusal.js';

/** A pipeline that runs for one client, and what it has emitted that the client has yet to be sent. */
export class PipelineFeed implements Feed {
  hasData = false;
  /** The stream of arguments that the pipeline reads. Undefined until the pipeline opens. */
  private args: BehaviorSubject<unknown> | undefined = undefined;
  private backlog: Backlog | undefined = undefined;
  private isOfValues = false;
  private value: unknown = undefined;
  /** How many rows the latest plain value holds. */
  private rowsInValue = 0;

  constructor(
    private readonly definition: ViewDefinition,
    private readonly host: FeedHost,
  ) {}

  get holdsRows(): boolean {
    return this.backlog !== undefined;
  }

  setArguments(value: unknown): void {
    const { host } = this;
    if (this.args) return this.args.next(value);
    const args = (this.args = new BehaviorSubject(value));
    // The pipeline emits once more when it ends, so that the session's operator runs and reports the end.
    const pipeline = defer(() => this.open(args.asObservable())).pipe(
      tap({ complete: () => host.complete() }),
      map((emitted) => this.add(emitted)),
      catchError((error) => (host.fail(error), EMPTY)),
      endWith(undefined),
    );
    host.listen(pipeline);
  }

  take(): FeedNews {
    const { backlog, value } = this;
    this.hasData = false;
    this.value = undefined;
    return backlog?.take() ?? { kind: 'value', data: value };
  }

  private open(args: Observable<unknown>): Observable<unknown> {
    const { definition } = this;
    const open = typeof definition === 'function' ? definition : definition.open;
    const stream = open(args as Observable<never>, this.host.context as never);
    if (isObservable(stream)) return stream;
    // If the view's function was async by mistake, its rejection must not end the process.
    Promise.resolve(stream).catch(() => {});
    throw new TypeError(`A view must give an Observable, such as source.connect(); got ${String(stream)}`);
  }

  private add(value: unknown): void {
    const { host } = this;
    if (host.hasEnded) return;
    if (!this.backlog && !this.isOfValues && isChangeSet(value)) this.backlog = new Backlog(host.rules);
    this.isOfValues = !this.backlog;
    if (this.backlog) {
      checkWindow(value);
      host.admit(growthOf(value as ChangeSet));
      this.backlog.add(value as ChangeSet);
    } else {
      host.admit(rowsIn(value) - this.rowsInValue);
      this.rowsInValue = rowsIn(value);
      this.value = new Snapshots(host.rules).of(value);
    }
    this.hasData = true;
    host.noteNews();
  }
}

function isChangeSet(value: unknown): value is ChangeSet {
  const { kind, initial, changes } = (value ?? {}) as Partial<ChangeSet>;
  return (kind === 'list' || kind === 'cache') && typeof initial === 'boolean' && Array.isArray(changes);
}

/**
 * Refuses a window whose numbers are no counts. A client would take it for a broken message, reconnect, and ask for it
 * again.
 */
function checkWindow(changeSet: unknown): void {
  const { window } = (changeSet ?? {}) as Pick<News, 'window'>;
  for (const name in window) {
    if (!isCount(window[name])) throw new Refusal(`its window's ${name} is out of range: ${window[name]}`);
  }
}

function growthOf(changeSet: ChangeSet): number {
  let growth = 0;
  for (const change of changeSet?.changes ?? []) {
    const count = 'items' in change ? change.items.length : 1;
    if (change.reason.startsWith('add')) growth += count;
    else if (change.reason.startsWith('remove') || change.reason === 'clear') growth -= count;
  }
  return growth;
}

/** How many rows a plain value holds, if it is an array or a window, as `toCollection` and `toWindow` give. */
function rowsIn(value: unknown): number {
  const rows = (value as { items?: unknown } | undefined)?.items ?? value;
  return Array.isArray(rows) ? rows.length : 0;
}
