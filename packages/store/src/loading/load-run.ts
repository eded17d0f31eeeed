import { type Retries, describeValue } from 'deltaset';
import { type Page, type RowRules, readPage } from '../rows/read-news.js';
import { type Origin, tick } from '../rows/recent-changes.js';
import type { Key } from '../rows/shown-rows.js';
import type { LoadRequest } from '../store-types.js';

export type TimedPage = Page & { readonly origin: Origin };

export interface PageSource extends RowRules {
  readonly retries: Retries;
  /** Whether the store has a pending write, whose answer may bring rows of any table. */
  readonly awaitsAnswers: boolean;
  load(request: LoadRequest): unknown;
}

/** One pass over the pages of a load. It checks each page, and asks again for one whose failure is to be retried. */
export class LoadRun {
  readonly beganAt = tick();
  /** The same by the wall clock, which other tabs share. */
  readonly beganAtMs = Date.now();
  /** The keys that pushes and answers have brought since it began. It cannot know of those, so it does not remove them. */
  readonly arrivals = new Set<Key>();
  /** Those of them that may be older than its checkpoint: they came before its first page, or had a row already. */
  readonly suspects = new Set<Key>();
  private readonly controller = new AbortController();
  private readonly cursors = new Set<string>();
  private cursor: unknown = undefined;
  private isDelta: boolean | undefined = undefined;
  private failures = 0;
  private cancelWait: (() => void) | undefined = undefined;

  constructor(
    private readonly source: PageSource,
    private readonly subset: unknown,
    private readonly since: unknown,
    private readonly listener: {
      onPage(page: TimedPage): void;
      onRetry(error: unknown): void;
      onFail(error: unknown): void;
    },
  ) {}

  get isWaitingToRetry(): boolean {
    return this.cancelWait !== undefined;
  }

  get hasPage(): boolean {
    return this.isDelta !== undefined;
  }

  abort(): void {
    this.cancelWait?.();
    this.controller.abort();
  }

  /** Asks for the next page, and then for those after it. */
  request(): void {
    const { source, cursor, since, subset } = this;
    const { signal } = this.controller;
    const origin = { kind: 'page', beganAt: tick() } as const;
    this.cancelWait?.();
    this.cancelWait = undefined;
    new Promise((resolve) => resolve(source.load({ cursor, since, subset, signal })))
      .then(
        (result) => signal.aborted || this.take(result, origin),
        (error) => signal.aborted || this.retry(error),
      )
      .catch((error) => signal.aborted || this.listener.onFail(error));
  }

  private take(result: unknown, origin: Origin): void {
    const page = readPage(this.source, result, this.since !== undefined);
    this.checkSequence(page);
    [this.cursor, this.isDelta, this.failures] = [page.next, page.isDelta, 0];
    this.listener.onPage({ ...page, origin });
    if (page.next !== undefined && !this.controller.signal.aborted) this.request();
  }

  private retry(error: unknown): void {
    const { retries } = this.source;
    if (!retries.allows(error)) throw error;
    this.cancelWait = retries.wait(++this.failures, () => this.request());
    this.listener.onRetry(error);
  }

  private checkSequence({ next, isDelta }: Page): void {
    const { name } = this.source;
    if (isDelta === !(this.isDelta ?? isDelta))
      throw new TypeError(`${name}: one load has given both rows and changes; its pages must be of one kind`);
    if (next === undefined) return;
    const text = JSON.stringify(next, (_, value) => (typeof value === 'bigint' ? `${value}n` : value));
    if (this.cursors.has(text))
      throw new TypeError(
        `${name}: load has given the cursor ${typeof next === 'object' ? text : describeValue(next)} twice, and would never end; leave next out of the last page`,
      );
    this.cursors.add(text);
  }
}
