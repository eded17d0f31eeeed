import { isSame } from '../changes/change-set.js';
import type { OperatorVertex } from '../propagation/operator-vertex.js';
import type { Ranked, Tracer } from '../propagation/probe.js';
import { Ending } from '../propagation/receiver.js';
import type { Vertex } from '../propagation/vertex.js';
import type { RowInput } from '../rows/boundary/row-input.js';
import { RowTracker } from '../rows/boundary/row-tracker.js';
import type { NumberedRows } from '../rows/passed/numbered-rows.js';
import type { RowId } from '../structures/column.js';
import type { RowTree } from '../structures/row-tree.js';
import { outOfOrder } from './out-of-order.js';
import { type Entry, type Held, Trace, entriesOf, isChangeSet, isDelta, leadsTo } from './trace.js';

/** The time of all runs so far. A run takes from its own what this grows by meanwhile. */
let spentMs = 0;

/** One subscription to an operator. It reads the operator's rows where it has any, and copies its changesets otherwise. */
export class OperatorTrace extends Trace implements Tracer {
  isRunning = false;
  target: unknown = undefined;
  private output: NumberedRows<unknown> | undefined = undefined;
  private copy: RowTracker<unknown, unknown> | undefined = undefined;
  private givesValues = false;
  private agrees: ((item: never, row: RowId) => boolean) | undefined = undefined;
  private order: [Ranked, (row: RowId) => number] | undefined = undefined;

  constructor(private readonly vertex: OperatorVertex<unknown>) {
    super();
    vertex.trace = this;
  }

  get name(): string {
    return this.vertex.name;
  }

  get runs(): number {
    return this.vertex.runs;
  }

  get isOpen(): boolean {
    return !this.vertex.hasEnded;
  }

  get rows(): number | undefined {
    return this.givesValues ? undefined : (this.view?.count ?? (this.copy ?? this.shown)?.size ?? 0);
  }

  protected get outlets(): Vertex[] {
    return [this.vertex, ...(this.vertex.branches ?? [])];
  }

  /** The rows of each input, the one that it follows row by row last. */
  private get inputs(): NumberedRows<unknown>[] {
    return [...this.vertex.inputs].flatMap((input) => (input as RowInput<unknown>).rows ?? []);
  }

  /** The collection that it keeps, if it is a view's operator. */
  private get view(): Held | undefined {
    const target = this.target as (Held & { publisher?: { owner: unknown } }) | undefined;
    return target?.publisher?.owner === this.vertex && 'count' in target ? target : undefined;
  }

  /** One that emits nothing, such as a share, holds what it gets. */
  private get shown(): NumberedRows<unknown> | undefined {
    return this.output ?? (this.copy || this.givesValues ? undefined : this.inputs.at(-1));
  }

  run(): void {
    const [before, start] = [spentMs, performance.now()];
    this.isRunning = true;
    try {
      this.vertex.run();
    } finally {
      this.isRunning = false;
      const elapsed = performance.now() - start;
      this.ms += Math.max(0, elapsed - (spentMs - before));
      spentMs = before + elapsed;
    }
  }

  override emitted(value: unknown): void {
    super.emitted(value);
    if (isDelta(value)) return void (this.output = value.rows);
    if (!isChangeSet(value)) return void (this.givesValues ||= !(value instanceof Ending));
    try {
      if (value.initial) this.copy = new RowTracker(this.name);
      this.copy?.apply(value);
      this.copy?.take();
    } catch {
      // An operator of the application's has broken a law. Whoever reads it says so.
      this.copy = undefined;
    }
  }

  remembers<T>(agrees: (item: T, row: RowId) => boolean): void {
    this.agrees = agrees;
  }

  explains(whyNot: (item: unknown) => string | undefined): void {
    this.whyNot = whyNot;
  }

  asks(query: () => unknown): void {
    this.query = query;
  }

  ranks(ranking: Ranked, placeOf: (row: RowId) => number): void {
    this.order = [ranking, placeOf];
  }

  ranksInWindow(rows: { ranking: Ranked; wasAhead(row: RowId): boolean }, kept: RowTree): void {
    this.ranks(rows.ranking, (row) =>
      kept.has(row) ? kept.indexOf(row) : rows.wasAhead(row) ? -1 : kept.size,
    );
  }

  entries(most?: number): Entry[] {
    const { view, shown, copy } = this;
    if (view) return entriesOf(view, most);
    if (copy) return copy.toArray().slice(0, most);
    return shown ? Array.from(shown.inOrder().subarray(0, most), (row) => entryOf(shown, row)) : [];
  }

  override takes(entry: Entry): boolean | undefined {
    const { inputs } = this;
    return inputs.length > 0 ? inputs.some((rows) => find(rows, entry) !== undefined) : undefined;
  }

  override follow(entry: Entry): Entry | null | undefined {
    const [input, shown] = [this.inputs.at(-1), this.shown];
    if (!input || !shown || (shown.members !== input.members && shown.keys !== input.keys)) return undefined;
    const row = find(input, entry);
    return row === undefined ? undefined : shown.has(row) ? entryOf(shown, row) : null;
  }

  override rankOf(entry: Entry): { rank: number; total: number } | undefined {
    const [input] = this.inputs;
    const row = input && find(input, entry);
    if (!this.order || row === undefined) return undefined;
    const [{ compare }] = this.order;
    return { rank: input.inOrder().filter((other) => compare(other, row) < 0).length, total: input.size };
  }

  stale(): unknown[] {
    const { agrees, order } = this;
    const input = this.inputs.at(-1);
    if (!input || !(agrees || order)) return [];
    const rows = Array.from(input.inOrder());
    if (agrees)
      return input.itemsOf(rows.filter((row) => !holds(() => agrees(input.item(row) as never, row))));
    const [{ compare }, placeOf] = order!;
    const placed = rows.map((row) => ({ row, place: placeOf(row) }));
    placed.sort((a, b) => a.place - b.place || compare(a.row, b.row));
    return input.itemsOf(
      outOfOrder(
        placed.map(({ row }) => row),
        compare,
      ),
    );
  }

  isEndOf(view: unknown): boolean {
    const { publisher } = view as { publisher?: { owner: unknown } };
    return (
      publisher?.owner === this.vertex || this.target === view || this.outlets.some((it) => leadsTo(it, view))
    );
  }

  detach(): void {
    this.vertex.trace = undefined;
  }
}

const entryOf = (rows: NumberedRows<unknown>, row: RowId): Entry => ({
  key: rows.key(row),
  item: rows.item(row),
});

function find(rows: NumberedRows<unknown>, { key, item }: Entry): RowId | undefined {
  const isKeyed = key !== undefined && rows.kind === 'cache';
  return rows
    .inOrder()
    .find((row) => isSame(rows.item(row), item) && (!isKeyed || isSame(rows.key(row), key)));
}

/** A callback that now throws has changed its answer, too. */
function holds(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}
