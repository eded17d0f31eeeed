import {
  type Retries,
  TableEditor,
  WriteTable,
  type Write,
  type Writer,
  noteSuccessor,
  transaction,
  whenReady,
} from 'deltaset';
import { Subject, concat, defer, type Observable } from 'rxjs';
import type { PageSource } from './loading/load-run.js';
import type { Checkpoint } from './loading/scope.js';
import { type LoadsListener, TableLoads } from './loading/table-loads.js';
import type { Key, Row } from './rows/shown-rows.js';
import { ShownRows } from './rows/shown-rows.js';
import type { LoadRequest, Table, TableOptions } from './store-types.js';

export type StoreWrite = Write<WriteTable>;

export interface TableHost {
  readonly writer: Writer;
  readonly retries: Retries;
  report(error: unknown): void;
  /** Throws unless the store can still do this. */
  check(call: string, needsSave?: boolean): void;
}

/** One table of a store: its rows, its loads and its writes. */
export class StoreTable implements PageSource, LoadsListener {
  readonly keyOf: (row: Row) => Key;
  readonly versionOf: ((row: Row) => unknown) | undefined;
  readonly retries: Retries;
  readonly writes: WriteTable;
  readonly editor: TableEditor;
  readonly rows: ShownRows;
  readonly loads: TableLoads;
  /** Storage sets it, to hear that the whole table has been loaded. */
  onLoaded: LoadsListener['loaded'] | undefined = undefined;
  /** Completes when the table's stream may start. */
  private readonly firstRows = new Subject<never>();
  private hasStarted = false;

  constructor(
    readonly name: string,
    readonly options: TableOptions<Row, Key>,
    private readonly host: TableHost,
  ) {
    // The options' functions are called on their own, and with nothing but the row.
    this.keyOf = (row) => options.keyOf(row);
    this.versionOf = options.versionOf;
    this.retries = host.retries;
    this.writes = new WriteTable(name, this.keyOf, options.addedAs);
    this.editor = new TableEditor(name, host.writer, this.writes);
    this.rows = new ShownRows(this.writes);
    this.loads = new TableLoads(this, this.rows, options.lazy === true, this);
  }

  get awaitsAnswers(): boolean {
    return this.host.writer.hasPending;
  }

  load(request: LoadRequest): unknown {
    return this.options.load(request);
  }

  /** Takes in confirmed rows. With `addedAs`, one of them may be the server's version of a pending add. */
  apply(changed: readonly Row[], removed: readonly Key[]): void {
    const { writes, rows } = this;
    if (!writes.addedAs || writes.addsUnderWay === 0) return rows.apply(changed, removed);
    const keys = changed
      .map((row) => [writes.addedAs!(row), this.keyOf(row)] as const)
      .filter(
        ([temporary, given]) =>
          !rows.confirmedRow(given) && writes.queueOf(temporary)?.first?.change.type === 'add',
      );
    this.rekeying(keys, undefined, () => rows.apply(changed, removed));
  }

  /** Gives added rows their keys, in one transaction with `edit`, and notes that each is still the same row. */
  rekeying(keys: readonly (readonly [Key, Key])[], adder: StoreWrite | undefined, edit: () => void): void {
    const { cache } = this.rows;
    transaction(() => {
      const before = keys.map(([temporary]) => cache.get(temporary));
      for (const [temporary, given] of keys) this.host.writer.rekey(this.writes, temporary, given, adder);
      edit();
      keys.forEach(
        ([, given], i) => before[i] && cache.has(given) && noteSuccessor(cache.get(given)!, before[i]),
      );
    });
  }

  hasRows(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    // In a transaction, so that an operator that reads the table twice starts both inputs together.
    transaction(() => this.firstRows.complete());
  }

  loaded(delta: { keys: Key[]; since: Checkpoint } | undefined): void {
    this.onLoaded?.(delta);
  }

  report(error: unknown): void {
    this.host.report(error);
  }

  close(): void {
    this.loads.close();
    this.hasRows();
    for (const cache of [this.rows.cache, this.writes.netChanges, this.writes.refusals]) cache.dispose();
  }

  /** What the application sees of it. */
  toTable(): Table<Row, Key> {
    const { name, editor, writes, loads, host } = this;
    const { cache } = this.rows;
    const started = <V>(stream: Observable<V>): Observable<V> =>
      concat(
        this.firstRows,
        defer(() => stream),
      );
    const checked =
      <Args extends unknown[], R>(call: string, needsSave: boolean, run: (...args: Args) => R) =>
      (...args: Args): R => {
        host.check(`${name}.${call}`, needsSave);
        return run(...args);
      };
    const dispose = (): never => {
      throw new Error(`${name}.dispose(): a table ends with its store; dispose that`);
    };
    // The inspector reads the cache's label, and follows the table's `source` to the cache.
    Object.defineProperty(cache, Symbol.for('deltaset.label'), { value: name });
    const table: Table<Row, Key> = {
      get items() {
        return cache.items;
      },
      get count() {
        return cache.count;
      },
      get isDisposed() {
        return cache.isDisposed;
      },
      countChanged: started(cache.countChanged),
      connect: () => (this.hasStarted ? cache.connect() : whenReady(this.firstRows, cache.connect())),
      watch: (key) => cache.watch(key),
      get: (key) => cache.get(key),
      has: (key) => cache.has(key),
      keys: () => cache.keys(),
      [Symbol.iterator]: () => cache[Symbol.iterator](),
      update: checked('update', true, (key, recipe) =>
        editor.update(`${name}.update(key, recipe)`, key, recipe),
      ),
      patch: checked('patch', true, (key, fields) => editor.patch(key, fields)),
      add: checked('add', true, (row) => editor.add(row)),
      remove: checked('remove', true, (key) => editor.remove(`${name}.remove(key)`, key)),
      pending: writes.pending as Table<Row, Key>['pending'],
      refused: writes.refused,
      dismiss: (key) => void (cache.isDisposed || writes.refusals.remove(key)),
      status: loads.status,
      refresh: checked('refresh', false, () => loads.refresh()),
      require: checked('require', false, (subset) => {
        if (subset !== undefined) return loads.require(subset);
        throw new TypeError(
          `${name}.require(subset): subset must not be undefined; refresh() loads all rows`,
        );
      }),
      dispose,
      [Symbol.dispose]: dispose,
    };
    return Object.defineProperty(table, 'source', { value: cache });
  }
}
