import { ReplayTable } from '../../rows/boundary/replay-table.js';
import { WeightedRowTree } from '../../structures/weighted-row-tree.js';
import type { Concatenation } from './concatenation.js';

/** The parts of an operator that has many inner collections. It tells a concatenation of those that go or move. */
export class PartTable extends ReplayTable<unknown> {
  declare readonly tree: WeightedRowTree;

  constructor(
    name: string,
    private readonly concatenation: Concatenation | undefined,
  ) {
    super(name, new WeightedRowTree(concatenation && ((part) => concatenation.weightOf(part))));
  }

  protected override removeRun(index: number, count: number): void {
    const { tree, concatenation } = this;
    if (count > 0)
      concatenation?.removed(tree.slice(index, index + count), tree.weightBefore(tree.at(index)));
    super.removeRun(index, count);
  }

  protected override move(from: number, to: number): void {
    const { tree, concatenation } = this;
    const part = tree.at(from);
    const offset = concatenation ? tree.weightBefore(part) : 0;
    super.move(from, to);
    concatenation?.moved(part, offset, tree.weightBefore(part));
  }
}
