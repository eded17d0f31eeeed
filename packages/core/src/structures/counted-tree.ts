import type { Column, RowId } from './column.js';
import { LOADED_CHILDREN, CountedNode, buildTree, mend, noteFirst, splitIfFull } from './counted-node.js';

/**
 * A sequence with O(log n) access, insertion and removal by position: a B+tree whose branches count the
 * items under each child. Callers pass valid indexes; nothing is checked here.
 */
export class CountedTree<T> {
  size = 0;
  root: CountedNode;
  /** Where in its leaf the last `locate` ended. A field, so that a lookup allocates nothing. */
  private offset = 0;
  /** The leaf where it ended, and that leaf's first position, until the tree changes shape. */
  protected finger: CountedNode | undefined = undefined;
  protected fingerStart = 0;

  /**
   * @param weightOf Gives each item a second measure, which branches total beside the count.
   * @param leaves For a tree of rows: where to note the leaf that holds each.
   */
  constructor(
    protected readonly weightOf?: (item: T) => number,
    protected readonly leaves?: Column<CountedNode>,
  ) {
    this.root = new CountedNode([], undefined, weightOf && [], leaves);
  }

  /** Of a tree that is not empty. */
  get first(): T {
    return this.root.first as T;
  }

  get last(): T {
    let node = this.root;
    while (node.counts) node = node.children[node.counts.length - 1] as CountedNode;
    return node.children[node.children.length - 1] as T;
  }

  at(index: number): T {
    return this.locate(index).children[this.offset] as T;
  }

  /** Overwrites a position. It leaves weights alone; in a tree of rows, it serves only to rearrange them. */
  set(index: number, item: T): void {
    const leaf = this.locate(index);
    leaf.children[this.offset] = item;
    this.leaves?.set(item as RowId, leaf);
    if (this.offset === 0) noteFirst(leaf);
  }

  insert(index: number, item: T): void {
    const leaf = this.locate(index);
    const weight = this.weightOf ? this.weightOf(item) : 0;
    leaf.insertItem(this.offset, item, weight);
    this.size++;
    this.finger = undefined;
    this.root = splitIfFull(leaf) ?? this.root;
  }

  removeAt(index: number): T {
    const leaf = this.locate(index);
    return this.removeFrom(leaf, this.offset);
  }

  insertAll(index: number, items: readonly T[]): void {
    if (items.length === 1) return this.insert(index, items[0]);
    if (this.size === 0) return this.load(items);
    if (this.isWorthLoading(items.length, this.size))
      return this.load(this.slice(0, index).concat(items, this.slice(index)));
    for (let done = 0; done < items.length; done += LOADED_CHILDREN) {
      const run = items.slice(done, done + LOADED_CHILDREN);
      const leaf = this.locate(index + done);
      leaf.spliceItems(this.offset, 0, run, this.weightOf && run.map(this.weightOf));
      this.size += run.length;
      this.finger = undefined;
      this.root = splitIfFull(leaf) ?? this.root;
    }
  }

  removeRange(index: number, count: number): void {
    if (count === this.size) return this.load([]);
    if (count === 1) return void this.removeAt(index);
    if (this.isWorthLoading(count, this.size - count))
      return this.load(this.slice(0, index).concat(this.slice(index + count)));
    while (count > 0) {
      const leaf = this.locate(index);
      const run = Math.min(count, leaf.children.length - this.offset);
      leaf.spliceItems(this.offset, run, [], this.weightOf && []);
      this.size -= run;
      count -= run;
      this.finger = undefined;
      this.root = mend(leaf) ?? this.root;
    }
  }

  /** Replaces the content in O(n). */
  load(items: readonly T[]): void {
    this.root = buildTree(items, this.weightOf && items.map(this.weightOf), this.leaves);
    this.size = items.length;
    this.finger = undefined;
  }

  slice(start = 0, end = this.size): T[] {
    const items = new Array<T>(Math.max(0, end - start));
    for (let filled = 0; filled < items.length;) {
      const { children } = this.locate(start + filled);
      for (let i = this.offset; i < children.length && filled < items.length; i++) {
        items[filled++] = children[i] as T;
      }
    }
    return items;
  }

  /** The first position that passes the test, or -1. O(n). */
  findIndex(test: (item: T) => boolean): number {
    for (let start = 0; start < this.size;) {
      const items = this.locate(start).children as T[];
      const found = items.findIndex(test);
      if (found >= 0) return start + found;
      start += items.length;
    }
    return -1;
  }

  /** In a tree that is sorted by `compare`, the position where `item` belongs. */
  search(item: T, compare: (a: T, b: T) => number): number {
    let index = 0;
    for (let node = this.root; ;) {
      const { counts } = node;
      const probes = (node.firsts ?? node.children) as T[];
      let low = counts ? 1 : 0;
      for (let high = probes.length; low < high;) {
        const middle = (low + high) >>> 1;
        if (compare(item, probes[middle]) < 0) high = middle;
        else low = middle + 1;
      }
      if (!counts) {
        this.finger = node;
        this.fingerStart = index;
        return index + low;
      }
      for (let i = 0; i < low - 1; i++) index += counts[i];
      node = node.children[low - 1] as CountedNode;
    }
  }

  protected removeFrom(leaf: CountedNode, offset: number): T {
    const item = leaf.removeItem(offset) as T;
    this.size--;
    this.finger = undefined;
    this.root = mend(leaf) ?? this.root;
    return item;
  }

  /** Whether building anew beats a change of `count` items beside `others`. It would weigh those again. */
  private isWorthLoading(count: number, others: number): boolean {
    return count > others + LOADED_CHILDREN && !this.weightOf;
  }

  private locate(index: number): CountedNode {
    // An edit often visits one position several times: to check it, to replace it and to move it.
    const { finger } = this;
    this.offset = index - this.fingerStart;
    if (finger && this.offset >= 0 && this.offset < finger.children.length) return finger;
    let node = this.root;
    let rest = index;
    for (let counts = node.counts; counts; counts = node.counts) {
      let child = 0;
      for (const last = counts.length - 1; child < last && rest >= counts[child]; child++)
        rest -= counts[child];
      node = node.children[child] as CountedNode;
    }
    this.offset = rest;
    this.fingerStart = index - rest;
    return (this.finger = node);
  }
}

/** Whether one pass over `size` items beats `count` steps of O(log n). */
export function isBulk(count: number, size: number): boolean {
  return count > 8 && count * 8 > size;
}
