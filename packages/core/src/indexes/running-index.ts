import { type Observable, type Subscription, isObservable, map } from 'rxjs';
import { ABSENT, checkKind } from '../changes/check-change.js';
import type { Live } from '../operators/live.js';
import { operate } from '../propagation/derive.js';
import { Publisher, inRound } from '../propagation/publisher.js';
import { COMPLETED, type Ending } from '../propagation/receiver.js';
import { runPublishing } from '../propagation/run-publishing.js';
import { RowInput } from '../rows/boundary/row-input.js';
import type { IndexCall } from './calls.js';
import { listBits } from './columns/bits.js';
import type { FieldDefinition } from './columns/field.js';
import { IndexTable } from './edits/index-table.js';
import type { Price } from './index-internals.js';
import { priceOf } from './price.js';
import type { Clause } from './queries/clause.js';

/** An index in the graph: one operator that follows the source, and one above it for each view. */
export class RunningIndex<T> {
  /** Tells the views when the source has started, and how it ends. Edits reach them through the router. */
  readonly publisher = new Publisher<true>();
  private table: IndexTable<T> | undefined;
  private hasStarted = false;
  private readonly started = this.publisher.open(() => this.hasStarted || ABSENT);
  private readonly subscription: Subscription;

  constructor(
    stream: Observable<unknown>,
    readonly definitions: ReadonlyMap<string, FieldDefinition<T>>,
  ) {
    this.table = new IndexTable(definitions);
    this.subscription = runPublishing('createIndex', this, (vertex) => {
      const input = vertex.attach(new RowInput<T>(vertex, stream));
      vertex.trace?.remembers<T>((item, row) => this.table!.agrees(item, row));
      return () => {
        const [delta, table] = [input.read()!, this.table!];
        checkKind('createIndex', delta.rows, 'cache');
        if (delta.length > 0) table.update(delta);
        if (this.hasStarted) return;
        this.hasStarted = true;
        this.publisher.stage(true);
        this.publisher.deliver();
      };
    });
  }

  /** @param within The condition of the view's scope, if it has one. */
  open<Query, R>(
    call: IndexCall<Query>,
    within: Clause | undefined,
    given: Live<unknown>,
    field?: unknown,
  ): Observable<R> {
    const { name, View } = call;
    const none = call.none(name, this.definitions, field);
    let latest: unknown;
    const read = (each: unknown): Query => call.read(name, this.definitions, (latest = each), field);
    const queries = isObservable(given) ? given.pipe(map(read)) : read(given);
    return operate<R>(name, (vertex) => {
      const table = this.tableFor(name);
      const [scope, release] = within ? table.scopes.hold(within) : [table.scopes.whole];
      if (release) vertex.onTeardown(release);
      const view = new View({ table, scope, vertex, call: name });
      const query = vertex.control(queries);
      let [isStarted, isFirst] = [false, true];
      vertex.listen(this.started, () => (isStarted = true), { keepsOpen: true });
      vertex.trace?.asks(() => (field === undefined ? latest : { field, where: latest }));
      vertex.trace?.explains((item) => {
        const row = listBits(table.rows.present).find((each) => Object.is(table.rows.item(each), item));
        return row === undefined ? undefined : view.whyNot(row);
      });
      return () => {
        if (!isStarted) return;
        view.run(query.take() ? query.value : isFirst ? none : undefined);
        isFirst = false;
      };
    });
  }

  /** Checks a query, and gives its price to a function. Meanwhile it holds the scope. */
  estimate<Query, R>(
    call: IndexCall<Query>,
    within: Clause | undefined,
    given: unknown,
    field: unknown,
    withPrice: (price: Price) => R,
  ): R {
    const query = call.priced(call.read(call.name, this.definitions, given, field));
    const table = this.tableFor(call.name);
    const [scope, release] = within ? table.scopes.hold(within) : [table.scopes.whole];
    try {
      return withPrice(priceOf(call.name, table, scope, query));
    } finally {
      release?.();
    }
  }

  end(ending: Ending): void {
    this.publisher.end(ending);
  }

  dispose(): void {
    this.subscription.unsubscribe();
    this.table = undefined;
    inRound(() => this.end(COMPLETED));
  }

  private tableFor(call: string): IndexTable<T> {
    if (this.table) return this.table;
    throw new Error(`${call}: cannot query an index after dispose()`);
  }
}
