import type { ChangeSet } from 'deltaset';
import {
  BehaviorSubject,
  EMPTY,
  type Observable,
  type Unsubscribable,
  catchError,
  defer,
  endWith,
  isObservable,
  map,
  tap,
} from 'rxjs';
import { callHook } from '../wire/hooks.js';
import { type News, isCount } from '../wire/protocol.js';
import { type SnapshotRules, Snapshots } from '../wire/snapshots.js';
import type { ViewDefinition } from '../wire/view-definition.js';
import { type Arguments, validate } from './arguments.js';
import { Backlog } from './backlog.js';
import { Refusal } from './refusal.js';

/** What a view needs of its session. */
export interface ViewHost {
  readonly context: unknown;
  readonly rules: SnapshotRules;
  /** Runs an action as one transaction, and then sends the resulting changes. */
  transact(action: () => void): void;
  /** Subscribes to a pipeline, in the session's operator. */
  listen(view: ServedView, pipeline: Observable<unknown>): void;
  /** Throws a Refusal if the view may not grow by so many rows. */
  admit(view: ServedView, growth: number): void;
  /** Asks for a call of `advance`. */
  resume(view: ServedView): void;
  hasNews(view: ServedView): void;
  /** Reports an error to the application, and returns the text that the client may see. */
  explain(view: ServedView, error: unknown): string;
}

/** One view of one client: its arguments, its pipeline, and what it has yet to be sent. */
export class ServedView {
  /** Set by `listen`. */
  subscription: Unsubscribable | undefined = undefined;
  /** How many rows it has. */
  size = 0;
  /** The stream of arguments that the pipeline reads. Undefined until the pipeline opens. */
  private args: BehaviorSubject<unknown> | undefined = undefined;
  /** The latest arguments that wait for validation, since the schema checks one set at a time. */
  private unchecked: Arguments | undefined = undefined;
  private check: 'none' | 'running' | { value: unknown } | { error: unknown } = 'none';
  /**
   * The serial of the arguments being validated. The next field is that of the arguments in force, until the client has
   * been told it.
   */
  private checkedSerial: number | undefined = undefined;
  private serial: number | undefined = undefined;
  private backlog: Backlog | undefined = undefined;
  private isOfValues = false;
  private value: unknown = undefined;
  private hasData = false;
  private end: News['end'] = undefined;

  constructor(
    readonly id: number,
    readonly name: string,
    private readonly definition: ViewDefinition | undefined,
    private readonly host: ViewHost,
  ) {}

  get isOpen(): boolean {
    return this.args !== undefined;
  }

  get hasEnded(): boolean {
    return this.end !== undefined;
  }

  get hasNews(): boolean {
    return this.hasData || this.hasEnded || (this.serial !== undefined && this.backlog !== undefined);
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

  /** What has changed since the last call. Its items are copies, made when the view emitted them. */
  take(): News {
    const { id, hasData, backlog, value, serial } = this;
    this.hasData = false;
    this.value = this.serial = undefined;
    try {
      if (hasData)
        return { id, ...(backlog?.take() ?? { kind: 'value', data: value }), serial, end: this.end };
    } catch (error) {
      this.end = this.host.explain(this, error);
    }
    return { id, serial, end: this.end };
  }

  close(): void {
    this.end ??= true;
    callHook(`the teardown of the remote view ${this.name}`, () => this.subscription?.unsubscribe());
  }

  private checkArguments(args: Arguments): void {
    const { definition } = this;
    this.unchecked = undefined;
    this.checkedSerial = args.serial;
    if (!definition) throw new Refusal('the server has no such view');
    const verdict = typeof definition === 'function' ? { value: args() } : validate(definition.args, args());
    if (!('then' in verdict)) return this.setArguments(verdict.value);
    this.check = 'running';
    const answered = (answer: { value: unknown } | { error: unknown }): void => {
      this.check = answer;
      if (!this.hasEnded) this.host.resume(this);
    };
    verdict.then(answered, (error) => answered({ error }));
  }

  private setArguments(value: unknown): void {
    this.serial = this.checkedSerial;
    if (this.hasNews) this.host.hasNews(this);
    if (this.args) return this.args.next(value);
    const args = (this.args = new BehaviorSubject(value));
    // The pipeline emits once more when it ends, so that the session's operator runs and reports the end.
    const pipeline = defer(() => this.open(args.asObservable())).pipe(
      tap({ complete: () => this.finish(true) }),
      map((emitted) => this.add(emitted)),
      catchError((error) => (this.fail(error), EMPTY)),
      endWith(undefined),
    );
    this.host.listen(this, pipeline);
  }

  private open(args: Observable<unknown>): Observable<unknown> {
    const definition = this.definition!;
    const open = typeof definition === 'function' ? definition : definition.open;
    const stream = open(args as Observable<never>, this.host.context as never);
    if (isObservable(stream)) return stream;
    // If the view's function was async by mistake, its rejection must not end the process.
    Promise.resolve(stream).catch(() => {});
    throw new TypeError(`A view must give an Observable, such as source.connect(); got ${String(stream)}`);
  }

  private add(value: unknown): void {
    const { host } = this;
    if (this.hasEnded) return;
    if (!this.backlog && !this.isOfValues && isChangeSet(value)) this.backlog = new Backlog(host.rules);
    this.isOfValues = !this.backlog;
    if (this.backlog) checkWindow(value);
    const growth = this.backlog ? growthOf(value as ChangeSet) : rowsIn(value) - this.size;
    host.admit(this, growth);
    this.size += growth;
    if (this.backlog) this.backlog.add(value as ChangeSet);
    else this.value = new Snapshots(host.rules).of(value);
    this.hasData = true;
    host.hasNews(this);
  }

  private fail(error: unknown): void {
    if (!this.hasEnded) this.finish(this.host.explain(this, error));
  }

  private finish(end: true | string): void {
    this.end ??= end;
    this.host.hasNews(this);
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
