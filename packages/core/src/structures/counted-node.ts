import type { Column, RowId } from './column.js';

const MAX_CHILDREN = 64;
const MIN_CHILDREN = 16;
/** Bulk loading leaves room, so that the first insertions do not all split, and shift little. */
export const LOADED_CHILDREN = 32;

/** A leaf, whose children are items, or a branch, whose children are nodes. */
export class CountedNode {
  parent: CountedNode | undefined = undefined;
  /** Its position in `parent.children`. */
  slot = 0;
  /** In a branch, the first item under each child: a search compares without visiting the children. */
  firsts: unknown[] | undefined = undefined;

  constructor(
    public children: unknown[],
    /** In a branch, the number of items under each child. */
    public counts: number[] | undefined,
    /** In a weighted tree, the weight of each child. */
    public weights: number[] | undefined,
    /** In a tree of rows, the leaf that holds each. */
    readonly leaves: Column<CountedNode> | undefined,
  ) {
    this.adoptChildren();
  }

  get first(): unknown {
    return (this.firsts ?? this.children)[0];
  }

  get count(): number {
    return this.counts ? total(this.counts) : this.children.length;
  }

  get weight(): number {
    return this.weights ? total(this.weights) : 0;
  }

  insertItem(offset: number, item: unknown, weight: number): void {
    // Within a leaf, a loop is quicker than `splice`.
    const { children } = this;
    for (let i = children.length; i > offset; i--) children[i] = children[i - 1];
    children[offset] = item;
    this.weights?.splice(offset, 0, weight);
    this.leaves?.set(item as RowId, this);
    addToAncestors(this, 1, weight);
    if (offset === 0) noteFirst(this);
  }

  removeItem(offset: number): unknown {
    const { children } = this;
    const item = children[offset];
    for (let i = offset + 1; i < children.length; i++) children[i - 1] = children[i];
    children.pop();
    this.leaves?.set(item as RowId, undefined);
    addToAncestors(this, -1, this.weights ? -this.weights.splice(offset, 1)[0] : 0);
    if (offset === 0) noteFirst(this);
    return item;
  }

  /** Puts a short run of items in place of some. */
  spliceItems(offset: number, count: number, items: readonly unknown[], weights: number[] | undefined): void {
    const removed = this.children.splice(offset, count, ...items);
    const weight = weights ? total(weights) - total(this.weights!.splice(offset, count, ...weights)) : 0;
    if (this.leaves) {
      for (const row of removed) this.leaves.set(row as RowId, undefined);
      for (const row of items) this.leaves.set(row as RowId, this);
    }
    addToAncestors(this, items.length - count, weight);
    if (offset === 0) noteFirst(this);
  }

  /** Points the children back at this node, after they were rearranged. */
  adoptChildren(): void {
    if (this.counts) {
      this.firsts = (this.children as CountedNode[]).map((child, slot) => {
        child.parent = this;
        child.slot = slot;
        return child.first;
      });
    } else if (this.leaves) {
      for (const row of this.children as RowId[]) this.leaves.set(row, this);
    }
  }
}

export function total(values: readonly number[], end = values.length): number {
  let sum = 0;
  for (let i = 0; i < end; i++) sum += values[i];
  return sum;
}

export function addToAncestors(node: CountedNode, count: number, weight: number): void {
  for (let parent = node.parent; parent; node = parent, parent = node.parent) {
    parent.counts![node.slot] += count;
    if (weight !== 0) parent.weights![node.slot] += weight;
  }
}

/** Tells the ancestors that a node starts with another item. */
export function noteFirst(node: CountedNode): void {
  const { first } = node;
  for (let parent = node.parent; parent; node = parent, parent = node.parent) {
    parent.firsts![node.slot] = first;
    if (node.slot > 0) return;
  }
}

function branchOver(nodes: CountedNode[]): CountedNode {
  const counts = nodes.map((node) => node.count);
  return new CountedNode(
    nodes,
    counts,
    nodes[0].weights && nodes.map((node) => node.weight),
    nodes[0].leaves,
  );
}

function replaceChildren(parent: CountedNode, slot: number, removed: number, nodes: CountedNode[]): void {
  parent.children.splice(slot, removed, ...nodes);
  parent.counts!.splice(slot, removed, ...nodes.map((node) => node.count));
  parent.weights?.splice(slot, removed, ...nodes.map((node) => node.weight));
  parent.adoptChildren();
}

/** A new node of the same kind, with some of its children. */
function partOf(
  { children, counts, weights, leaves }: CountedNode,
  start: number,
  end?: number,
): CountedNode {
  return new CountedNode(
    children.slice(start, end),
    counts?.slice(start, end),
    weights?.slice(start, end),
    leaves,
  );
}

// Nodes are split and merged into new ones, which take their place in one step. So each item is under the root
// exactly once, wherever a stack overflow may break this off.

/** Splits an overfull node, and so on upwards. Returns the new root, if the tree grew one. */
export function splitIfFull(node: CountedNode): CountedNode | undefined {
  while (node.children.length > MAX_CHILDREN) {
    const half = node.children.length >>> 1;
    const halves = [partOf(node, 0, half), partOf(node, half)];
    if (!node.parent) return branchOver(halves);
    replaceChildren(node.parent, node.slot, 1, halves);
    node = node.parent;
  }
  return undefined;
}

/** Merges an underfull node with a neighbour, and so on upwards. Returns the new root, if it changed. */
export function mend(node: CountedNode): CountedNode | undefined {
  for (let parent = node.parent; parent && node.children.length < MIN_CHILDREN; parent = node.parent) {
    const slot = Math.max(0, node.slot - 1);
    const [left, right] = parent.children.slice(slot, slot + 2) as CountedNode[];
    const both = new CountedNode(
      [...left.children, ...right.children],
      left.counts?.concat(right.counts!),
      left.weights?.concat(right.weights!),
      left.leaves,
    );
    replaceChildren(parent, slot, 2, [both]);
    noteFirst(both);
    splitIfFull(both);
    if (!parent.parent && parent.children.length === 1) {
      both.parent = undefined;
      return both;
    }
    node = parent;
  }
  return undefined;
}

/** All items, found without a look at the counts. */
export function itemsUnder({ children, counts }: CountedNode): unknown[] {
  return counts ? (children as CountedNode[]).flatMap(itemsUnder) : children;
}

/** Builds a tree bottom up in O(n), and returns its root. */
export function buildTree(
  items: readonly unknown[],
  weights: number[] | undefined,
  leaves: Column<CountedNode> | undefined,
): CountedNode {
  let level = inEvenRuns(
    items.length,
    (start, end) => new CountedNode(items.slice(start, end), undefined, weights?.slice(start, end), leaves),
  );
  while (level.length > 1) {
    const below = level;
    level = inEvenRuns(below.length, (start, end) => branchOver(below.slice(start, end)));
  }
  return level[0];
}

function inEvenRuns(length: number, make: (start: number, end: number) => CountedNode): CountedNode[] {
  const runs = Math.max(1, Math.ceil(length / LOADED_CHILDREN));
  const edge = (run: number): number => Math.floor((run * length) / runs);
  const nodes: CountedNode[] = [];
  for (let run = 0; run < runs; run++) nodes.push(make(edge(run), edge(run + 1)));
  return nodes;
}
