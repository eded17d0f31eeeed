import type { Bookmark, RowFinder } from '../../changes/window-fields.js';
import type { NumberedRows } from '../passed/numbered-rows.js';

interface Projected {
  readonly finder: RowFinder<unknown>;
  /** The operator's input, which has the rows that the finder counts as showing, and its output, which may lack some. */
  readonly input: NumberedRows<unknown>;
  readonly output: NumberedRows<unknown>;
  readonly isOfOtherItems: boolean;
  foundItem(item: unknown): unknown;
}

/**
 * A window's finder as seen after a one-for-one operator. A row whose result has yet to come, or that a pending write
 * removes, is missing there, so positions among the rows that show are translated.
 */
export class ProjectedFinder implements RowFinder<unknown> {
  /** Private in this way, since `structuredClone` would fail on it. */
  readonly #projected: Projected;

  constructor(projected: Projected) {
    this.#projected = projected;
  }

  get isOfOtherItems(): boolean {
    return this.#projected.isOfOtherItems || this.#projected.finder.isOfOtherItems === true;
  }

  standsFor(finder: RowFinder<unknown>): boolean {
    return finder === this.#projected.finder;
  }

  mark(shownAt: number): Bookmark<unknown> | undefined {
    const mark = this.#projected.finder.mark(this.inInput(shownAt));
    return mark && this.projectMark(mark);
  }

  findIndex(test: (item: unknown) => boolean): number {
    return this.#projected.finder.findIndex((item) => test(this.#projected.foundItem(item)));
  }

  ancestorsOf(shownAt: number, depthOf: (item: unknown) => number): { item: unknown; index: number }[] {
    const { finder, foundItem } = this.#projected;
    return finder
      .ancestorsOf(this.inInput(shownAt), depthOf)
      .map(({ item, index }) => ({ item: foundItem(item), index }));
  }

  markAncestors(shownAt: number, depthOf: (item: unknown) => number): Bookmark<unknown>[] {
    const marks = this.#projected.finder.markAncestors?.(this.inInput(shownAt), depthOf) ?? [];
    return marks.map((mark) => this.projectMark(mark));
  }

  placeOf(shownAt: number): { position: number; count: number } | undefined {
    return this.#projected.finder.placeOf?.(this.inInput(shownAt));
  }

  toJSON(): undefined {
    return undefined;
  }

  private inInput(shownAt: number): number {
    const { input, output } = this.#projected;
    return input.size === output.size ? shownAt : input.inOrder().indexOf(output.inOrder()[shownAt]);
  }

  private projectMark(mark: Bookmark<unknown>): Bookmark<unknown> {
    const { input, output, foundItem } = this.#projected;
    const inOutput = (at: number): number =>
      at < 0 || input.size === output.size ? at : output.inOrder().indexOf(input.inOrder()[at]);
    return {
      get item() {
        return foundItem(mark.item);
      },
      get isPresent() {
        return mark.isPresent && (mark.shownAt < 0 || inOutput(mark.shownAt) >= 0);
      },
      get shownAt() {
        return inOutput(mark.shownAt);
      },
      get index() {
        return mark.index;
      },
      release: () => mark.release(),
    };
  }
}
