import type { RowId } from './column.js';
import type { CountedNode } from './counted-node.js';
import { RowTree } from './row-tree.js';

/** A tree of rows of which runs are sorted, each by itself. */
export class RunTree extends RowTree {
  /** Within a sorted run of positions, the first whose item is not before something. */
  searchRun(start: number, end: number, isBefore: (item: RowId) => boolean): number {
    let index = 0;
    let node = this.root;
    for (let counts = node.counts; counts; counts = node.counts) {
      let first = 0;
      while (first < counts.length - 1 && index + counts[first] <= start) index += counts[first++];
      let past = first + 1;
      for (let at = index + counts[first]; past < counts.length && at < end;) at += counts[past++];
      const child = firstNot(node.firsts as RowId[], first + 1, past, isBefore) - 1;
      while (first < child) index += counts[first++];
      node = node.children[child] as CountedNode;
    }
    const items = node.children as RowId[];
    this.finger = node;
    this.fingerStart = index;
    return index + firstNot(items, Math.max(0, start - index), Math.min(items.length, end - index), isBefore);
  }
}

function firstNot<T>(items: readonly T[], low: number, high: number, isBefore: (item: T) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
