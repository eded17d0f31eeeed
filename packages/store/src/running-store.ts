import { Retries, type WriteTable, Writer, describeValue, transaction, warn } from 'deltaset';
import { watchWakes } from './loading/page-wakes.js';
import { type TableNews, readNews } from './rows/read-news.js';
import { type Origin, tick } from './rows/recent-changes.js';
import type { Key, Row } from './rows/shown-rows.js';
import { Persistence } from './storage/persistence.js';
import { StoreTable, type StoreWrite, type TableHost } from './store-table.js';
import type { StoreChange, StoreOptions, TableOptions } from './store-types.js';

export type AnyOptions = StoreOptions<Record<string, Row>, Record<string, Key>>;
type AnyChange = StoreChange<Record<string, Row>>;

const DEFAULT_FRESH_MS = 30_000;
const NO_NEWS: TableNews = { changed: [], removed: [], keys: [] };

/** A store's tables and its writer. It sends writes, and takes in answers and pushes. */
export class RunningStore implements TableHost {
  readonly retries: Retries;
  readonly writer: Writer;
  readonly tables = new Map<string, StoreTable>();
  /** The answer to each write that is being confirmed, for storage to pass on to other tabs. */
  readonly answers = new WeakMap<StoreWrite, unknown>();
  /** When each write was first sent. The answer to a later attempt may be a repeat of the first. */
  readonly sentAt = new WeakMap<StoreWrite, number>();
  isDisposed = false;
  private readonly saves = new Set<AbortController>();
  private readonly persistence: Persistence | undefined;
  private readonly stopWatching: () => void;

  constructor(private readonly options: AnyOptions) {
    this.retries = new Retries('createStore', options);
    this.writer = new Writer({
      retries: this.retries,
      save: (write) => this.save(write),
      report: (error, write) =>
        this.persistence?.isForeign(write) || this.report(error, this.changesOf(write)),
    });
    for (const [name, table] of Object.entries<TableOptions<Row, Key>>(options.tables))
      this.tables.set(name, new StoreTable(name, table, this));
    for (const { writes, options } of this.tables.values())
      for (const [field, target] of Object.entries(options.references ?? {}))
        writes.references.set(field, this.tables.get(target!)!.writes);
    this.stopWatching = watchWakes(() => {
      for (const { loads, options } of this.tables.values()) loads.wake(options.freshMs ?? DEFAULT_FRESH_MS);
    });
    this.persistence = options.storage && new Persistence(options.storage, this);
    if (!this.persistence) this.startLoading();
  }

  startLoading(): void {
    for (const { loads } of this.tables.values()) loads.start();
  }

  tableOf({ name }: WriteTable): StoreTable {
    return this.tables.get(name!)!;
  }

  changesOf(write: StoreWrite): AnyChange[] {
    return write.steps.map(({ table, change }) => ({ table: table.name!, ...change }));
  }

  check(call: string, needsSave = false): void {
    if (this.isDisposed) throw new Error(`${call}: the store has been disposed`);
    if (needsSave && !this.options.save)
      throw new TypeError(`${call}: the store cannot be written, as it has no save`);
  }

  receive(given: unknown): void {
    // A socket may still deliver a message while it closes.
    if (this.isDisposed) return;
    const all = readNews('the push', this.tables, given);
    const origin = { kind: 'push', beganAt: tick() } as const;
    const take = ([table, { changed, removed }]: (typeof all)[number]): void => {
      const merged = table.loads.merger.merge(changed, removed, origin);
      table.apply(merged.changed, merged.removed);
    };
    if (all.length === 1) take(all[0]);
    else transaction(() => all.forEach(take));
  }

  /** Confirms a write with the server's answer, in one transaction. It throws, and changes nothing, if that is malformed. */
  accept(write: StoreWrite, answer: unknown): void {
    const news = new Map(
      answer === undefined || answer === null ? [] : readNews('the result of save', this.tables, answer),
    );
    for (const { table } of write.steps)
      if (!news.has(this.tableOf(table))) news.set(this.tableOf(table), NO_NEWS);
    const origin = { kind: 'answer', beganAt: this.sentAt.get(write)! } as const;
    this.answers.set(write, answer);
    const confirm = (): void =>
      this.writer.confirm(write, () => news.forEach((each, table) => takeAnswer(table, each, write, origin)));
    // All keys come first, since a row of one table may refer to another's.
    [...news].reduce(
      (edit, [table, { keys }]) =>
        () =>
          table.rekeying(keys, write, edit),
      confirm,
    )();
  }

  report(error: unknown, changes: AnyChange[] = []): void {
    const { onError } = this.options;
    if (this.isDisposed) return;
    try {
      if (onError) return onError(error, changes);
      const why = error instanceof Error ? error.message : describeValue(error);
      warn(
        `createStore: ${changes.length > 0 ? 'a write was refused: ' : ''}${why}. To handle that, pass onError`,
      );
    } catch (thrown) {
      // The host reports it as unhandled, and the store goes on.
      void Promise.reject(thrown);
    }
  }

  async clear(): Promise<void> {
    this.persistence?.announceClear();
    this.dispose(true);
    await this.options.storage?.clear();
  }

  /** @param forgetsRows Whether the tables are emptied too, as when the user signs out. */
  dispose(forgetsRows = false): void {
    if (this.isDisposed) return;
    this.persistence?.close();
    this.isDisposed = true;
    this.stopWatching();
    this.writer.drop(new Error('The store was disposed before the write was confirmed'));
    for (const save of this.saves) save.abort();
    for (const table of this.tables.values()) {
      if (forgetsRows) table.rows.cache.clear();
      table.close();
    }
  }

  private async save(write: StoreWrite): Promise<void> {
    const controller = new AbortController();
    if (!this.sentAt.has(write)) this.sentAt.set(write, tick());
    this.saves.add(controller);
    let answer: unknown;
    try {
      answer = await this.options.save!(this.changesOf(write), { id: write.id, signal: controller.signal });
    } finally {
      this.saves.delete(controller);
    }
    if (write.isOver) return;
    try {
      this.accept(write, answer);
    } catch (error) {
      // Sending it again would bring the same answer. The server may well have stored the write, which a load will show.
      this.writer.refuse(write, error);
      for (const { table } of write.steps) this.tableOf(table).loads.loadAgain(false);
    }
  }
}

/** Takes in an answer's rows of one table. The write's changes of rows that it says nothing certain of count as they are. */
function takeAnswer(table: StoreTable, news: TableNews, write: StoreWrite, origin: Origin): void {
  const { merger } = table.loads;
  const merged = merger.merge(news.changed, news.removed, origin);
  table.rows.apply(merged.changed, merged.removed);
  const answered = new Set([...news.changed.map(table.keyOf), ...news.removed]);
  for (const key of merged.doubted) answered.delete(key);
  for (const { table: own, change, isRekeyed } of write.steps) {
    if (own !== table.writes || answered.has(change.key)) continue;
    // An answer with rows that lacks an added row's key has it under another key, which it has not named.
    if (change.type === 'add' && !isRekeyed && news.changed.length > 0) continue;
    // The row under the given key is the server's own version of the added one.
    if (change.type === 'add' && isRekeyed && table.rows.confirmedRow(change.key)) continue;
    const guessed = merger.guess(change, origin);
    table.rows.apply(guessed.changed, guessed.removed);
  }
  if (origin.beganAt <= merger.recent.forgottenUpTo) table.loads.loadAgain(true);
}
