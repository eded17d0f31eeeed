import { KEY_OF } from 'deltaset';
import { Subject } from 'rxjs';
import { type News, expect, isCount, jsonWith, reasonOf } from '../wire/protocol.js';
import type { Types } from '../wire/types.js';
import { decode, encode } from '../wire/values.js';
import { ArgumentTracker } from './argument-tracker.js';
import { Replica } from './replica.js';

/** One subscription to a remote view: what it asks of the server, and what it has heard and not yet shown. */
export class ClientView {
  readonly values = new Subject<unknown>();
  /** Its id on the server, while it is open there. */
  id: number | undefined = undefined;
  /** Whether it has shown a state, and that state is from an earlier connection. */
  isStale = false;
  private args: string | undefined = undefined;
  private sentArgs: string | undefined = undefined;
  /**
   * The arguments that it was opened with. Later arguments may have been under way when the server completed the view.
   */
  private firstArgs: string | undefined = undefined;
  private mayBeSteered = true;
  private hasCompleted = false;
  private hasStarted = false;
  private replica: Replica | undefined = undefined;
  private hasRows = false;
  private readonly tracker = new ArgumentTracker();
  /** The offset of the window that shows, if it has one. */
  private offset: number | undefined = undefined;
  private value: { latest: unknown; mayRepeat: boolean } | undefined = undefined;
  private shownValue: { latest: unknown } | undefined = undefined;
  private failure: { reason: string; cause?: unknown } | undefined = undefined;

  constructor(
    private readonly name: string,
    private readonly keyOf: ((item: never) => unknown) | undefined,
    private readonly types: Types,
  ) {}

  get holdsRows(): boolean {
    return this.replica !== undefined;
  }

  setArguments(args: unknown): void {
    this.args = encode(args, { types: this.types, readsTypes: true, isOfArgs: true });
    // An anchored window may have moved since its request, so the same request again is not redundant.
    const { anchor, offset } = Object(args) as { anchor?: unknown; offset?: unknown };
    if (
      typeof anchor === 'number' &&
      this.id !== undefined &&
      this.offset !== undefined &&
      this.offset !== offset
    )
      this.sentArgs = undefined;
    this.tracker.tell(this.args);
  }

  endSteering(): void {
    this.mayBeSteered = false;
    if (this.args === undefined) this.fail('its arguments have completed without a value');
    else if (this.hasCompleted && this.args === this.sentArgs) this.values.complete();
  }

  /**
   * The request to send for this view, as JSON, if any. A view that the server has completed is opened again for new
   * arguments.
   */
  request(newId: () => number, hasSerials: boolean): string | undefined {
    const { args, sentArgs, name } = this;
    if (args === undefined || (args === sentArgs && (this.id !== undefined || this.hasCompleted)))
      return undefined;
    this.sentArgs = args;
    if (this.id !== undefined) {
      const serial = this.tracker.setArguments(args, !this.hasStarted || this.offset !== undefined);
      return jsonWith({ id: this.id, serial }, 'args', args);
    }
    this.tracker.open(args, hasSerials);
    this.hasCompleted = this.hasStarted = false;
    this.firstArgs = args;
    return jsonWith({ id: (this.id = newId()), name }, 'args', args);
  }

  disconnect(): void {
    this.id = undefined;
    this.isStale = !this.hasCompleted && (this.isStale || this.hasStarted);
  }

  /** Validates an update of this view, and returns a function that applies it. Subscribers see nothing until `show`. */
  check(news: News, length: number): () => void {
    const { kind, end } = news;
    expect(end === undefined || end === true || typeof end === 'string', 'an end');
    if (this.failure) return () => {};
    let latest: unknown, ancestors: unknown;
    try {
      latest = kind === undefined ? undefined : this.read(news);
      if (news.ancestors !== undefined) ancestors = this.read({ ...news, data: news.ancestors });
    } catch (cause) {
      // Only this view fails: reconnecting would bring the same data that cannot be decoded.
      return () => ((this.failure = { reason: reasonOf(cause), cause }), (this.isStale = false));
    }
    let takeIn = (): void => {};
    if (kind === 'value') {
      expect(!this.replica, 'rows');
      takeIn = () => (this.value = { latest, mayRepeat: !this.hasStarted });
    } else if (kind !== undefined) {
      expect((kind === 'list' || kind === 'cache') && !this.shownValue && !this.value, 'a kind');
      expect((news.initial === true) !== this.hasStarted, 'one start');
      const replica = this.replica ?? new Replica(this.keyOf, (item) => this.textOf(item));
      const apply = replica.check(news, latest, length);
      expect(ancestors === undefined || Array.isArray(ancestors), 'a list of headers');
      takeIn = () => {
        apply();
        if (ancestors) replica.setAncestors(ancestors);
        [this.replica, this.hasRows] = [replica, true];
      };
    }
    return () => {
      takeIn();
      this.tracker.hear(news.serial);
      this.hasStarted ||= kind !== undefined;
      this.isStale = false;
      if (end === undefined) return;
      this.id = undefined;
      this.sentArgs = this.firstArgs === this.sentArgs ? this.sentArgs : undefined;
      if (end === true) this.hasCompleted = true;
      else this.failure = { reason: end };
    };
  }

  show(): void {
    const { value, hasRows } = this;
    [this.value, this.hasRows] = [undefined, false];
    try {
      const changeSet = hasRows && this.replica!.take();
      const { window } = (changeSet || {}) as Pick<News, 'window'>;
      if (changeSet) this.offset = window?.offset;
      if (window && this.keyOf && !(KEY_OF in window))
        Object.defineProperty(window, KEY_OF, { value: this.keyOf, configurable: true });
      this.tracker.show(window);
      this.tracker.tell(this.args);
      if (changeSet) this.values.next(changeSet);
      if (value && !(value.mayRepeat && this.isShown(value.latest)))
        this.values.next((this.shownValue = value).latest);
    } catch (error) {
      return this.fail(reasonOf(error), error);
    }
    if (this.failure) this.fail(this.failure.reason, this.failure.cause);
    else if (this.hasCompleted && !this.mayBeSteered && this.args === this.sentArgs) this.values.complete();
  }

  fail(reason: string, cause?: unknown): void {
    this.values.error(new Error(`remote.view('${this.name}'): ${reason}`, { cause }));
  }

  private read({ data, window = {} }: News): unknown {
    if (Object(window) !== window || !Object.values(window).every(isCount))
      throw new RangeError(`its window is out of range: ${JSON.stringify(window)}`);
    try {
      return decode(data, this.types);
    } catch (cause) {
      throw new TypeError(`it holds a value that cannot be read here: ${reasonOf(cause)}`, { cause });
    }
  }

  private isShown(value: unknown): boolean {
    return !!this.shownValue && this.textOf(value) === this.textOf(this.shownValue.latest);
  }

  private textOf(value: unknown): string {
    return encode(value, { types: this.types, readsTypes: true });
  }
}
