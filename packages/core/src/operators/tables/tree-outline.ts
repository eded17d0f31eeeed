import { checkAnswer } from '../../changes/arguments.js';
import { ADD, type Delta, REFRESH, REMOVE, REPLACE } from '../../rows/passed/delta.js';
import { Ranking } from '../../rows/kept/ranking.js';
import { Referrers } from '../../rows/kept/referrers.js';
import { Column, NO_ROW, type RowId } from '../../structures/column.js';
import { isBulk } from '../../structures/counted-tree.js';
import { Branch, Outline } from './outline.js';
import type { TreeRow } from './table-rows.js';
import { SteadyMap, valuesOf } from '../../structures/steady-map.js';

/** An item. It is among its holder's children, and has that as its `parent`, while the search leaves it. */
class Node extends Branch<Node> {
  /** What it stands under in the whole tree. */
  holder: Node | undefined = undefined;
  children: SteadyMap<Node, Node> | undefined = undefined;
  /** The cycle that it is part of. The first of those came first, and stands as a root. */
  cycle: readonly Node[] | undefined = undefined;
  matches = false;
  /** Whether it stands under a match, if those are kept. */
  isUnderMatch = false;
  /** How many of its children match or have a match under them; and the node that counts it as such a child. */
  leads = 0;
  countedBy: Node | undefined = undefined;
  isReplaced = false;

  constructor(readonly origin: RowId) {
    super();
  }
}

/** Items that name their parents, as one list. */
export class TreeOutline<T> extends Outline<Node, TreeRow<T, unknown>> {
  readonly ranking = new Ranking<T>();
  opens: ((node: { key: unknown; item: T; depth: number }) => boolean) | undefined = undefined;
  test: ((item: T) => boolean) | undefined = undefined;
  keepsDescendants = false;
  opensAncestors = false;
  private readonly nodes = new Column<Node>();
  private readonly referrers = new Referrers('treeRows');
  private readonly dirty = new Set<Node>();

  constructor() {
    super(new Node(NO_ROW));
  }

  /** @param isNew What has changed besides the rows. For new parents or a new search, the delta must touch all rows. */
  update(
    delta: Delta<T>,
    parentKeyOf: (item: T) => unknown,
    isNew: { order: boolean; opens: boolean; search: boolean },
  ): void {
    const { dirty } = this;
    this.ranking.rows = delta.rows;
    const { unsettled, judged, turned } = this.read(delta, parentKeyOf);
    this.rehang(unsettled);
    for (const node of judged) this.propagate(node);
    if (this.keepsDescendants || isNew.search) this.handDown([...unsettled, ...judged], turned);
    dirty.delete(this.root);
    if (delta.initial || isNew.order || isBulk(dirty.size, delta.rows.size)) this.rebuild();
    else this.revise(dirty);
    if (isNew.opens || (isNew.search && this.opensAncestors)) this.reopen();
    dirty.clear();
  }

  /** Whether a row's item still names this parent, and matches as it did. */
  isInPlace(item: T, row: RowId, parentKey: unknown): boolean {
    const matches = !this.test || Boolean(this.test(item));
    return (
      Object.is(parentKey ?? undefined, this.referrers.keyOf(row)) && matches === this.nodes.get(row)!.matches
    );
  }

  protected childrenOf(node: Node): Iterable<Node> {
    return valuesOf(node.children);
  }

  protected compare(a: Node, b: Node): number {
    return this.ranking.compare(a.origin, b.origin);
  }

  protected isOpen({ origin, depth, children, leads }: Node): boolean {
    const { rows } = this.ranking;
    if (!children?.size) return false;
    if (this.opensAncestors && this.test && leads > 0) return true;
    return (
      !this.opens ||
      Boolean(
        checkAnswer(
          'treeRows: isOpen',
          this.opens({ key: rows.key(origin), item: rows.item(origin), depth }),
        ),
      )
    );
  }

  protected describe(
    node: Node,
    isOpen: boolean,
    shown: TreeRow<T, unknown> | undefined,
  ): TreeRow<T, unknown> {
    const { rows } = this.ranking;
    const { origin, depth, isReplaced } = node;
    const hasChildren = Boolean(node.children?.size);
    node.isReplaced = false;
    if (!isReplaced && shown?.depth === depth && shown.hasChildren === hasChildren && shown.isOpen === isOpen)
      return shown;
    return { type: 'item', key: rows.key(origin), item: rows.item(origin), depth, hasChildren, isOpen };
  }

  /** The nodes that may need another holder, those that may match otherwise, and those that do. */
  private read(
    delta: Delta<T>,
    parentKeyOf: (item: T) => unknown,
  ): { unsettled: Set<Node>; judged: Node[]; turned: Node[] } {
    const { nodes, referrers, test } = this;
    const [unsettled, judged, turned] = [new Set<Node>(), [] as Node[], [] as Node[]];
    for (let i = 0; i < delta.length; i++) {
      const [row, reason, item] = [delta.row(i), delta.reason(i), delta.item(i)];
      const node = nodes.get(row) ?? new Node(row);
      const parentKey = reason === REMOVE ? undefined : (parentKeyOf(item) ?? undefined);
      if (reason === ADD || reason === REMOVE || !Object.is(parentKey, referrers.keyOf(row)))
        unsettled.add(node);
      nodes.set(row, reason === REMOVE ? undefined : node);
      referrers.point(row, parentKey);
      const { matches } = node;
      node.matches = reason !== REMOVE && (!test || Boolean(checkAnswer('treeRows: filter', test(item))));
      if (this.keepsDescendants && node.matches !== matches) turned.push(node);
      node.isReplaced ||= reason === REPLACE;
      if (reason === REFRESH && node.row !== NO_ROW) this.touch(node.row, REFRESH);
      if (reason >= REFRESH) this.dirty.add(node);
      judged.push(node);
    }
    for (let i = 0; i < delta.length; i++) {
      if (delta.reason(i) !== ADD && delta.reason(i) !== REMOVE) continue;
      for (const row of referrers.of(delta.rows.key(delta.row(i)))) unsettled.add(nodes.get(row)!);
    }
    return { unsettled, judged, turned };
  }

  /** All leave their old holders before any takes a new one, so that there is never a cycle to walk. */
  private rehang(unsettled: Set<Node>): void {
    if (unsettled.size === 0) return;
    for (const { cycle } of unsettled) {
      if (cycle) unsettled.add(cycle[0]);
      for (const node of cycle ?? []) node.cycle = undefined;
    }
    this.cutCycles(unsettled);
    const holderOf = (node: Node): Node | undefined =>
      this.nodes.get(node.origin) !== node
        ? undefined
        : (node.cycle?.[0] !== node && this.namedBy(node)) || this.root;
    const moving = [...unsettled].filter((node) => holderOf(node) !== node.holder);
    for (const node of moving) this.hang(node, undefined);
    for (const node of moving) this.hang(node, holderOf(node));
  }

  /** A new cycle has a new edge at a node that others name. Each node is walked through at most once. */
  private cutCycles(unsettled: Set<Node>): void {
    const { rows } = this.ranking;
    const walkOf = new Map<Node, Node>();
    for (const start of [...unsettled]) {
      if (walkOf.has(start) || !rows.has(start.origin) || !this.referrers.has(rows.key(start.origin)))
        continue;
      let node: Node | undefined = start;
      for (; node && !node.cycle && !walkOf.has(node); node = this.namedBy(node)) walkOf.set(node, start);
      if (!node || node.cycle || walkOf.get(node) !== start) continue;
      const cycle = [node];
      for (let each = this.namedBy(node)!; each !== node; each = this.namedBy(each)!) cycle.push(each);
      cycle.sort((a, b) => rows.compare(a.origin, b.origin));
      for (const each of cycle) each.cycle = cycle;
      unsettled.add(cycle[0]);
    }
  }

  private namedBy({ origin }: Node): Node | undefined {
    const key = this.referrers.keyOf(origin);
    const row = key === undefined ? NO_ROW : this.ranking.rows.rowOf(key);
    return row === NO_ROW ? undefined : this.nodes.get(row);
  }

  private hang(node: Node, holder: Node | undefined): void {
    node.holder = holder;
    this.propagate(node);
  }

  /** Tells nodes whether they stand under a match, and so on downwards for as long as that changes anything. */
  private handDown(waiting: Node[], turned: readonly Node[]): void {
    const { rows } = this.ranking;
    const addChildrenOf = ({ origin }: Node): void => {
      for (const row of rows.has(origin) ? this.referrers.of(rows.key(origin)) : [])
        waiting.push(this.nodes.get(row)!);
    };
    turned.forEach(addChildrenOf);
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      const { holder } = node;
      const isUnderMatch = this.keepsDescendants && !!holder && (holder.matches || holder.isUnderMatch);
      if (isUnderMatch === node.isUnderMatch) continue;
      node.isUnderMatch = isUnderMatch;
      this.propagate(node);
      addChildrenOf(node);
    }
  }

  /** Lists a node under its holder or takes it off, and so on upwards for as long as that changes anything. */
  private propagate(start: Node): void {
    for (const waiting = [start]; waiting.length > 0;) {
      const node = waiting.pop()!;
      this.count(node, waiting);
      const [from, to] = [node.parent, node.countedBy ?? (node.isUnderMatch ? node.holder : undefined)];
      if (from === to) continue;
      node.parent = to;
      from?.children!.delete(node);
      if (to) (to.children ??= new SteadyMap()).set(node, node);
      this.dirty.add(node);
      for (const each of [from, to]) if (each && each.children!.size <= 1) this.dirty.add(each);
    }
  }

  /** Has a node's holder count it while it leads to a match. @param waiting Gets those for which that may be news. */
  private count(node: Node, waiting: Node[]): void {
    const [from, to] = [node.countedBy, node.matches || node.leads > 0 ? node.holder : undefined];
    if (from === to) return;
    node.countedBy = to;
    if (from && --from.leads === 0 && waiting.push(from)) this.dirty.add(from);
    if (to && ++to.leads === 1 && waiting.push(to)) this.dirty.add(to);
  }
}
