import { type ListChangeSet, toWindow } from 'deltaset';
import { BehaviorSubject, type Observable, Subscription, switchMap, tap } from 'rxjs';

/** What a datasource's `getRows` is to call. */
export interface Answer<T> {
  successCallback(rows: T[], total: number): void;
  failCallback(): void;
}

/** One block of the grid's cache, as a live window; and how the grid's copy differs from that. */
export class Block<T> {
  items: readonly T[] = [];
  /** The positions of the rows that are replaced or refreshed; `all` once any has come, gone or moved. */
  stale: Set<number> | 'all' = new Set();
  /** The count of all rows, once it has loaded. */
  total: number | undefined = undefined;
  private waiting: Answer<T>[] = [];
  private answered: { answer: Answer<T>; total: number } | undefined = undefined;
  private readonly openings = new BehaviorSubject<void>(undefined);
  private readonly subscription = new Subscription();

  get isLoading(): boolean {
    return this.total === undefined;
  }

  open(window: Observable<ListChangeSet<T>>, onChange: () => void, onError: (error: unknown) => void): void {
    const rows = this.openings.pipe(
      switchMap(() => window),
      tap(({ changes }) => this.note(changes)),
      toWindow(),
      tap(({ items, total }) => {
        [this.items, this.total] = [items, total];
        if (this.waiting.length === 0) return onChange();
        for (const answer of this.waiting.splice(0)) this.answer(answer);
      }),
    );
    this.subscription.add(rows.subscribe({ error: onError }));
  }

  /** While it is loading: asks for its window anew, and keeps those who wait for it. */
  reopen(): void {
    this.openings.next();
  }

  answer(answer: Answer<T>): void {
    if (this.total === undefined) return void this.waiting.push(answer);
    this.stale = new Set();
    this.answered = { answer, total: this.total };
    answer.successCallback([...this.items], this.total);
  }

  /** Answers the last request once more, if anything has changed. */
  answerAgain(): void {
    const { answered, stale } = this;
    if (answered && (stale === 'all' || stale.size > 0 || answered.total !== this.total))
      this.answer(answered.answer);
  }

  /** The grid loads only a few blocks at a time, so even one that it no longer wants needs an answer. */
  close(): void {
    this.subscription.unsubscribe();
    for (const answer of this.waiting.splice(0)) answer.failCallback();
  }

  private note(changes: ListChangeSet<T>['changes']): void {
    for (const { reason, index } of changes) {
      if (reason !== 'replace' && reason !== 'refresh') this.stale = 'all';
      else if (this.stale !== 'all') this.stale.add(index);
    }
  }
}
