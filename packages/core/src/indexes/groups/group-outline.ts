import { isBulk } from '../../structures/counted-tree.js';
import { WeightedRowTree } from '../../structures/weighted-row-tree.js';
import { ValueMap } from '../../values/value-map.js';
import type { Scalar } from '../queries/values.js';
import type { Group } from './group.js';
import type { CompareGroups } from './group-order.js';
import type { Grouping } from './grouping.js';

/** Some paths, as a tree of their keys. */
class Paths {
  isEnd = false;
  readonly next = new ValueMap<Paths>();

  add(path: readonly Scalar[], depth = 0): void {
    if (depth === path.length) return void (this.isEnd = true);
    if (!this.next.get(path[depth])) this.next.add(path[depth], new Paths());
    this.next.get(path[depth])!.add(path, depth + 1);
  }

  find(group: Group): Paths | undefined {
    return group.parent ? this.find(group.parent)?.next.get(group.key) : this;
  }
}

/** What an outline knows of a group. */
interface Place {
  isOpen: boolean;
  /** How many rows would show under its header if it were open: its items, or its groups with all that shows of them. */
  inner: number;
  /** How many rows it takes in its parent, its header included. */
  span: number;
  /** The slots of its groups in their order, weighted by span. They are sorted when a window first reaches them. */
  sorted: WeightedRowTree | undefined;
}

/** A stretch of the flat list: a group's header, or its items of the ranks from `first` up to `last`. */
export interface Stretch {
  readonly group: Group;
  readonly items?: { readonly first: number; readonly last: number };
}

/** Where each group stands in the flat list of headers and items. It needs their counts alone, and sorts no item. */
export class GroupOutline {
  private compare!: CompareGroups;
  private isOrderedByTotals = false;
  private open = true;
  private except = new Paths();
  /** By slot. */
  private readonly places: (Place | undefined)[] = [];

  constructor(private readonly grouping: Grouping) {}

  /** The number of rows in the list. */
  get size(): number {
    return this.places[0]?.inner ?? 0;
  }

  isOpen(group: Group): boolean {
    return this.places[group.slot]!.isOpen;
  }

  /** Whether a group's header is in the list: the group is there, and all above it are open. */
  shows(group: Group): boolean {
    return !group.isGone && (!group.parent || (this.shows(group.parent) && this.isOpen(group.parent)));
  }

  setOrder(compare: CompareGroups, isOrderedByTotals: boolean): void {
    this.compare = compare;
    this.isOrderedByTotals = isOrderedByTotals;
    this.forgetOrders();
  }

  forgetOrders(): void {
    for (const place of this.places) if (place) place.sorted = undefined;
  }

  /** It takes effect for the groups that the next `update` is given. */
  setOpen(open: boolean, except: readonly (readonly Scalar[])[]): void {
    this.open = open;
    this.except = new Paths();
    for (const path of except) this.except.add(path);
  }

  /**
   * Catches up with some groups that have come, gone or changed. Returns whether any row may have another position.
   * @param groups With each group, all that are above it.
   */
  update(groups: readonly Group[]): boolean {
    const { places } = this;
    let hasMoved = false;
    for (const group of groups) if (!group.isGone) places[group.slot] ??= newPlace();
    // A parent's size follows from its children's.
    for (let depth = this.grouping.levels.length; depth >= 0; depth--) {
      const level = groups.filter((group) => group.depth === depth);
      const moving = depth > 0 ? this.takeOut(level) : [];
      for (const group of level) hasMoved = this.measure(group) || hasMoved;
      for (const { group, siblings, from } of moving)
        hasMoved = siblings.insertSorted(group.slot, this.compareSlots) !== from || hasMoved;
      hasMoved ||= this.isOrderedByTotals && (moving.length > 1 || level.length > moving.length) && depth > 0;
    }
    for (const group of groups) if (group.isGone) places[group.slot] = undefined;
    return hasMoved;
  }

  /** The position of a group's header; -1 for the root, which has none. O(depth × log n). */
  positionOf(group: Group): number {
    const { parent } = group;
    return parent ? this.positionOf(parent) + 1 + this.childrenOf(parent).weightBefore(group.slot) : -1;
  }

  /** Where a group stands among those under the same parent, and how many they are. */
  placeOf(group: Group): { position: number; count: number } {
    const siblings = this.childrenOf(group.parent!);
    return { position: siblings.indexOf(group.slot), count: siblings.size };
  }

  /** What stands at the positions from `first` up to `last`. */
  stretches(first: number, last: number): Stretch[] {
    const found: Stretch[] = [];
    this.collect(this.grouping.root, first, Math.min(last, this.size), found);
    return found;
  }

  /** @param first Counted, as `last` is, from the first row under the group's header. */
  private collect(group: Group, first: number, last: number, found: Stretch[]): void {
    if (first >= last) return;
    if (this.grouping.isLeaf(group)) return void found.push({ group, items: { first, last } });
    const children = this.childrenOf(group);
    let index = children.indexAtWeight(first);
    for (let start = children.weightBefore(children.at(index)); start < last; index++) {
      const child = this.grouping.groups[children.at(index)]!;
      const { span } = this.places[child.slot]!;
      if (start >= first) found.push({ group: child });
      this.collect(child, Math.max(0, first - start - 1), Math.min(span, last - start) - 1, found);
      start += span;
    }
  }

  private childrenOf(group: Group): WeightedRowTree {
    const place = this.places[group.slot]!;
    if (!place.sorted) {
      const children = group.listChildren().sort(this.compare);
      place.sorted = new WeightedRowTree((slot) => this.places[slot]!.span);
      place.sorted.load(children.map(({ slot }) => slot));
    }
    return place.sorted;
  }

  /**
   * Takes the groups whose rank may have changed out of their parents' orders, and returns those that are to be put back.
   * All leave before any comes back, since one with new totals would mislead a search.
   */
  private takeOut(groups: readonly Group[]): { group: Group; siblings: WeightedRowTree; from: number }[] {
    const moving = [];
    for (const group of groups) {
      const place = this.places[group.parent!.slot];
      const siblings = place?.sorted;
      const isListed = siblings?.has(group.slot);
      if (!siblings || (isListed && !group.isGone && !this.isOrderedByTotals)) continue;
      if (isBulk(groups.length, siblings.size) || group.parent!.isGone) {
        place.sorted = undefined;
        continue;
      }
      const from = siblings.indexOf(group.slot);
      if (isListed) siblings.remove(group.slot);
      if (!group.isGone) moving.push({ group, siblings, from });
    }
    return moving;
  }

  /** Reads again whether a group is open and how many rows it takes. Returns whether that number has changed. */
  private measure(group: Group): boolean {
    const { grouping } = this;
    const place = this.places[group.slot];
    if (!place) return false;
    const before = place.span;
    if (grouping.isLeaf(group)) place.inner = grouping.counts[group.slot];
    place.isOpen = !group.parent || this.open !== (this.except.find(group)?.isEnd ?? false);
    place.span = group.isGone ? 0 : 1 + (place.isOpen ? place.inner : 0);
    const parent = group.parent && this.places[group.parent.slot];
    if (place.span === before) return false;
    if (parent) parent.inner += place.span - before;
    if (parent?.sorted?.has(group.slot)) parent.sorted.reweigh(group.slot);
    return true;
  }

  private readonly compareSlots = (a: number, b: number): number =>
    this.compare(this.grouping.groups[a]!, this.grouping.groups[b]!);
}

const newPlace = (): Place => ({ isOpen: true, inner: 0, span: 0, sorted: undefined });
