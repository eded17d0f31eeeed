import { type Observable, type Subscription, isObservable, map } from 'rxjs';
import { ABSENT, checkKind } from '../changes/check-change.js';
import type { Live } from '../operators/live.js';
import { operate } from '../propagation/derive.js';
import { Publisher, inRound } from '../propagation/publisher.js';
import { COMPLETED, type Ending } from '../propagation/receiver.js';
import { runPublishing } from '../propagation/run-publishing.js';
import { RowInput } from '../rows/boundary/row-input.js';
import { listBits } from './columns/bits.js';
import type { FieldDefinition } from './columns/field.js';
import { IndexTable } from './edits/index-table.js';
import type { Clause } from './queries/clause.js';
import type { IndexView, ViewContext } from './views/index-view.js';

export type ViewClass<T, Query> = new (context: ViewContext<T>) => IndexView<T, Query>;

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

  /**
   * @param within The condition of the view's scope, if it has one.
   * @param read Checks what is given: a value now, and each value of a stream as it comes.
   * @param none The query until a stream of them emits, if the view can do with one.
   */
  open<Query, R>(
    name: string,
    View: ViewClass<T, Query>,
    within: Clause | undefined,
    given: Live<unknown>,
    read: (given: unknown) => Query,
    none: Query | undefined,
  ): Observable<R> {
    const queries = isObservable(given) ? given.pipe(map(read)) : read(given);
    return operate<R>(name, (vertex) => {
      const { table } = this;
      if (!table) throw new Error(`${name}: cannot query an index after dispose()`);
      const [scope, release] = within ? table.scopes.hold(within) : [table.scopes.whole];
      if (release) vertex.onTeardown(release);
      const view = new View({ table, scope, vertex, call: name });
      const query = vertex.control(queries);
      let [isStarted, isFirst] = [false, true];
      vertex.listen(this.started, () => (isStarted = true), { keepsOpen: true });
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

  end(ending: Ending): void {
    this.publisher.end(ending);
  }

  dispose(): void {
    this.subscription.unsubscribe();
    this.table = undefined;
    inRound(() => this.end(COMPLETED));
  }
}
