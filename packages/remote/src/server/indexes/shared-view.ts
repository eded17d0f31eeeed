import { type ChangeSet, type IndexPrice, type RowFinder, derive, trackRows } from 'deltaset';
import {
  BehaviorSubject,
  EMPTY,
  type Observable,
  Subscription,
  catchError,
  defer,
  endWith,
  map,
  scan,
  tap,
} from 'rxjs';
import { VALUE_CALLS, isOneOf } from '../../wire/index-requests.js';
import type { News } from '../../wire/protocol.js';
import { type SnapshotRules, Snapshots } from '../../wire/snapshots.js';
import { checkKey } from '../operations.js';
import { Refusal } from '../refusal.js';
import { Frame } from './frame.js';
import { type IndexRequest, asRefusal } from './index-request.js';

/** A client's view, as the shared view that it watches sees it. */
export interface Watcher {
  /** Hears that the view has changed or ended. It is called among the operators, and must not send anything. */
  noteNews(): void;
  /** Is called after that, when all views are up to date. */
  flush(): void;
}

type Answer = ChangeSet & Pick<News, 'window'> & { finder?: RowFinder<{ depth?: number }> };

/** One running view of an index, and all clients who watch it. */
export class SharedView {
  readonly watchers = new Set<Watcher>();
  /** Set once the view has completed or failed. */
  ending: { error?: unknown } | undefined = undefined;
  private readonly origin = Symbol();
  private readonly arguments: BehaviorSubject<unknown>;
  private readonly subscription = new Subscription();
  private readonly rows = trackRows<unknown, { id: unknown; copy: unknown }>('a served index');
  private latest: Answer | undefined = undefined;
  private knownFrame: Frame | undefined = undefined;
  /** The watchers that have been given the latest frame. Only they need to hear of the next change. */
  private readonly upToDate = new Set<Watcher>();
  private readonly unflushed: Watcher[] = [];

  constructor(
    public request: IndexRequest,
    public price: IndexPrice,
    readonly maxSize: number,
    readonly rules: SnapshotRules,
  ) {
    this.arguments = new BehaviorSubject(request.argument);
  }

  get hasStarted(): boolean {
    return this.latest !== undefined;
  }

  open(): void {
    // As an operator, it has every edit before any session sends, so an update never shows half of a transaction.
    const running = derive<void>('serveIndex', (operation) => {
      const answers = defer(() => this.answers()).pipe(
        map((answer) => this.apply(answer)),
        tap({ complete: () => (this.ending = {}) }),
        catchError((error) => ((this.ending = { error: asRefusal(error) }), EMPTY)),
        endWith(undefined),
      );
      operation.listen(answers, () => this.noteNews(), { keepsOpen: true });
      return () => void (this.unflushed.length > 0 && operation.emit());
    });
    this.subscription.add(running.subscribe(() => this.unflushed.splice(0).forEach((each) => each.flush())));
  }

  steer(request: IndexRequest, price: IndexPrice): void {
    [this.request, this.price] = [request, price];
    this.arguments.next(request.argument);
  }

  add(watcher: Watcher): void {
    this.watchers.add(watcher);
    this.upToDate.add(watcher);
  }

  remove(watcher: Watcher): void {
    this.watchers.delete(watcher);
    this.upToDate.delete(watcher);
  }

  close(): void {
    this.subscription.unsubscribe();
  }

  /** The state as it is now. The watcher hears of the first change after it. */
  frameFor(watcher: Watcher): Frame {
    this.upToDate.add(watcher);
    return (this.knownFrame ??= this.makeFrame(this.latest!));
  }

  private answers(): Observable<Answer> {
    const { index, call, field } = this.request;
    const given = call === 'countBy' ? [field, this.arguments] : [this.arguments];
    const answers = Reflect.apply(index[call], index, given) as Observable<Answer>;
    return isOneOf(VALUE_CALLS, call)
      ? answers.pipe(scan<unknown, Answer, undefined>(asListOfOne, undefined))
      : answers;
  }

  /** An item is copied now, since it may later be mutated into something that these clients must not see. */
  private apply(answer: Answer): void {
    const { rows, maxSize } = this;
    rows.apply(answer);
    if (rows.size > maxSize)
      throw new Refusal(`its answer has more rows than maxSize, ${maxSize}; ask for a window with a size`);
    const snapshots = new Snapshots(this.rules);
    for (const { row, reason } of rows.take()) {
      if (reason === 'remove' || reason === 'move') continue;
      checkKey(row.key);
      const id = rows.kind === 'cache' ? row.key : (answer.finder?.idAt!(rows.indexOf(row)) ?? '');
      row.state = { id, copy: snapshots.of(row.item) };
    }
    this.latest = answer;
    this.knownFrame = undefined;
  }

  private noteNews(): void {
    if (this.upToDate.size === 0 && !this.ending) return;
    for (const watcher of this.ending ? this.watchers : this.upToDate) {
      watcher.noteNews();
      this.unflushed.push(watcher);
    }
    this.upToDate.clear();
  }

  private makeFrame({ kind, window, finder }: Answer): Frame {
    const rows = this.rows.toArray().map(({ state }) => state!);
    const headers =
      this.request.call === 'groupedWindow' ? finder!.ancestorsOf(0, ({ depth = 0 }) => depth) : undefined;
    const ancestors = headers?.map(({ item, index }) => ({
      item: new Snapshots(this.rules).of(item),
      index,
    }));
    return new Frame(this.origin, { kind, rows, window, ancestors });
  }
}

function asListOfOne(before: Answer | undefined, item: unknown): Answer {
  const previous = (before?.changes[0] as { item: unknown } | undefined)?.item;
  const change = before ? { reason: 'replace', index: 0, item, previous } : { reason: 'add', index: 0, item };
  return {
    kind: 'list',
    initial: !before,
    changes: [change],
    window: { offset: 0, size: 1, total: 1 },
  } as Answer;
}
