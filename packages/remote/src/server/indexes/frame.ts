import { type CacheChange, type ListChange, diffCache, diffList } from 'deltaset';
import { flatten } from '../../wire/flatten.js';
import type { Ancestor, IdentifiedRow } from '../../wire/index-requests.js';
import type { News } from '../../wire/protocol.js';
import { operationsOf } from '../operations.js';

/** One row as a view emitted it. A replace or a refresh makes a new one. */
export interface FrameRow {
  /** A cache's key, or the id of a list's row. */
  readonly id: unknown;
  /** A snapshot of the item. */
  readonly copy: unknown;
}

export interface FrameContent {
  readonly kind: 'list' | 'cache';
  readonly rows: readonly FrameRow[];
  readonly window: News['window'];
  /** Snapshots of the headers above a grouped window. */
  readonly ancestors: readonly Ancestor[] | undefined;
}

const textOf = (snapshot: unknown): string => [...flatten(snapshot)].join('');

/** One state of a shared view. It never changes. */
export class Frame {
  /** By the frame that a client holds, the fields of the news that bring it to this one. */
  private readonly newsSince = new WeakMap<Frame, string>();
  private firstNews: string | undefined = undefined;
  private readonly ancestorsText: string | undefined;

  /** @param origin Identifies the view. */
  constructor(
    private readonly origin: symbol,
    private readonly content: FrameContent,
  ) {
    this.ancestorsText = content.ancestors && textOf(content.ancestors);
  }

  get size(): number {
    return this.content.rows.length;
  }

  /** The fields of an entry of an update, as JSON without its braces. Written once for each earlier frame. */
  newsFor(held: Frame | undefined): string {
    if (!held) return (this.firstNews ??= this.write(undefined));
    if (!this.newsSince.has(held)) this.newsSince.set(held, this.write(held));
    return this.newsSince.get(held)!;
  }

  private write(held: Frame | undefined): string {
    const { kind, window } = this.content;
    const { operations, data } = operationsOf(this.changesSince(held), ({ id, copy }) =>
      kind === 'list' ? ([id, copy] as IdentifiedRow) : copy,
    );
    const fields = JSON.stringify({ kind, initial: !held || undefined, changes: operations, window });
    const ancestors = this.ancestorsText === held?.ancestorsText ? '' : `,"ancestors":${this.ancestorsText}`;
    return `${fields.slice(1, -1)}${ancestors},"data":${textOf(data)}`;
  }

  private changesSince(
    held: Frame | undefined,
  ): readonly (ListChange<FrameRow> | CacheChange<FrameRow, unknown>)[] {
    const [before, after] = [held?.content.rows ?? [], this.content.rows];
    // After a new query the client's rows are another view's, which made its own copies of the same items.
    const isOfOtherView = held?.origin !== this.origin;
    const equals = (a: FrameRow, b: FrameRow): boolean =>
      a === b || (isOfOtherView && textOf(a.copy) === textOf(b.copy));
    if (this.content.kind === 'list')
      return diffList(before, after, { keyOf: ({ id }) => id, equals }).changes;
    const byKey = (rows: readonly FrameRow[]): Map<unknown, FrameRow> =>
      new Map(rows.map((row) => [row.id, row]));
    return diffCache(byKey(before), byKey(after), equals).changes;
  }
}
