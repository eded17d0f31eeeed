import { describe } from '../../changes/arguments.js';
import { type CacheChange, type CacheChangeSet, initialCache } from '../../changes/change-set.js';
import { applyToMap } from '../../changes/mirror.js';
import { ADD, type Delta, REFRESH, REMOVE, REPLACE, REVIEW, type Reason } from '../../rows/passed/delta.js';
import type { Operating } from '../../rows/boundary/operator.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import { Collection } from '../../sources/collection.js';
import { InnerCollections } from '../../sources/inner-collections.js';
import { Referrers } from '../../rows/kept/referrers.js';
import { Column, NO_ROW } from '../../structures/column.js';
import { SteadyMap, valuesOf } from '../../structures/steady-map.js';

type Children<T> = Collection<ForestNode<T>, CacheChangeSet<ForestNode<T>, unknown>>;

class ForestNode<T> {
  parent: ForestNode<T> | undefined = undefined;
  /** Where its item says that it belongs. */
  parentKey: unknown = undefined;
  present = false;
  /** Orders it among its parent's children. */
  arrival = 0;
  /** Most nodes are leaves, or are never opened: these two are made when they are needed. */
  childByKey: SteadyMap<unknown, ForestNode<T>> | undefined = undefined;
  collection: Children<T> | undefined = undefined;

  constructor(
    readonly key: unknown,
    public item: T,
    private readonly inner: InnerCollections,
  ) {}

  get depth(): number {
    let depth = 0;
    for (let node = this.parent; node; node = node.parent) depth++;
    return depth;
  }

  /** Without its parent, which would close a circle. */
  toJSON(): object {
    return { key: this.key, item: this.item, children: this.children };
  }

  get children(): Children<T> {
    const byKey = (this.childByKey ??= new SteadyMap());
    const inOrder = (): ForestNode<T>[] => valuesOf(byKey).sort((a, b) => a.arrival - b.arrival);
    return (this.collection ??= this.inner.adopt(
      new Collection<ForestNode<T>, CacheChangeSet<ForestNode<T>, unknown>>(
        {
          kind: 'cache',
          get size() {
            return byKey.size;
          },
          toArray: inOrder,
          start: () => initialCache(new Map(inOrder().map((node) => [node.key, node]))),
        },
        this.inner.vertex,
      ),
      !this.present,
    ));
  }
}

/** The nodes of `transformToTree`. Nothing here recurses, so a tree may be of any depth. */
export class Forest<T> {
  private rows!: NumberedRows<T>;
  private readonly nodes = new Column<ForestNode<T>>();
  private arrivals = 0;
  private readonly referrers: Referrers;
  private readonly inner: InnerCollections;

  constructor(
    private readonly vertex: Operating,
    private readonly parentKeyOf: (item: T) => unknown,
    /** Whether the stream holds all nodes, and not only the roots. */
    private readonly listsAll: boolean,
  ) {
    this.referrers = new Referrers(vertex.name);
    this.inner = new InnerCollections(vertex);
  }

  update(delta: Delta<T>): void {
    const affected = this.read(delta);
    const touched = [...affected.keys()];
    this.checkForCycles(affected);
    // Nothing that a reader of the nodes can see changes until here, where nothing can throw any more.
    for (let i = 0; i < delta.length; i++) touched[i].item = delta.item(i);
    const changesUnder = new Map<ForestNode<T> | undefined, CacheChange<ForestNode<T>, unknown>[]>();
    const tell = (parent: ForestNode<T> | undefined, change: CacheChange<ForestNode<T>, unknown>): void => {
      if (parent) applyToMap((parent.childByKey ??= new SteadyMap()), change);
      if (!changesUnder.get(parent)?.push(change)) changesUnder.set(parent, [change]);
    };
    const all: CacheChange<ForestNode<T>, unknown>[] = [];
    const oldParents = new Map<ForestNode<T>, ForestNode<T> | undefined>();
    const told = new Set<ForestNode<T>>();
    affected.forEach((reason, node) => {
      const { key, present } = node;
      const parent = this.parentOf(node);
      const moves = present && reason !== REMOVE && parent !== node.parent;
      const change = changeOf(node, reason === REVIEW && moves ? REFRESH : reason);
      if (change) told.add(node);
      if (change && this.listsAll) all.push(change);
      if (present && reason !== REMOVE && !moves) return change && tell(parent, change);
      if (present) tell(node.parent, { reason: 'remove', key, item: node });
      oldParents.set(node, node.parent);
      node.present = reason !== REMOVE;
      node.parent = parent;
      node.arrival = this.arrivals++;
      if (node.present) tell(parent, { reason: 'add', key, item: node });
      else if (node.collection) this.inner.finish(node.collection);
    });
    for (const node of this.listsAll || this.inner.isAnyOpen ? deepened(oldParents) : []) {
      if (told.has(node)) continue;
      tell(node.parent, changeOf(node, REFRESH)!);
      if (this.listsAll) all.push(changeOf(node, REFRESH)!);
    }
    changesUnder.forEach((changes, parent) => {
      if (parent?.collection) this.inner.stage(parent.collection, { kind: 'cache', initial: false, changes });
    });
    this.inner.deliver();
    this.vertex.emitChanges('cache', this.listsAll ? all : (changesUnder.get(undefined) ?? []));
  }

  /** The nodes that changed, in the order of their touches, and then those whose parent came or went. */
  private read(delta: Delta<T>): Map<ForestNode<T>, Reason> {
    const { nodes, referrers } = this;
    const rows = (this.rows = delta.rows);
    const affected = new Map<ForestNode<T>, Reason>();
    for (let i = 0; i < delta.length; i++) {
      const [row, reason, item] = [delta.row(i), delta.reason(i), delta.item(i)];
      const node = nodes.get(row) ?? new ForestNode(rows.key(row), item, this.inner);
      nodes.set(row, reason === REMOVE ? undefined : node);
      node.parentKey = reason === REMOVE ? undefined : (this.parentKeyOf(item) ?? undefined);
      referrers.point(row, node.parentKey);
      affected.set(node, reason);
    }
    for (let i = 0; i < delta.length; i++) {
      if (delta.reason(i) !== ADD && delta.reason(i) !== REMOVE) continue;
      for (const row of referrers.of(rows.key(delta.row(i)))) {
        if (!affected.has(nodes.get(row)!)) affected.set(nodes.get(row)!, REVIEW);
      }
    }
    return affected;
  }

  private parentOf({ parentKey }: ForestNode<T>): ForestNode<T> | undefined {
    const row = parentKey === undefined ? NO_ROW : this.rows.rowOf(parentKey);
    return row === NO_ROW ? undefined : this.nodes.get(row);
  }

  /** A cycle needs a new edge at a node that has children. Each node is walked through at most once. */
  private checkForCycles(affected: Map<ForestNode<T>, Reason>): void {
    const walkOf = new Map<ForestNode<T>, ForestNode<T>>();
    for (const start of affected.keys()) {
      if (this.parentOf(start) === start.parent || !this.referrers.has(start.key)) continue;
      let node: ForestNode<T> | undefined = start;
      if (walkOf.has(start)) continue;
      for (; node && !walkOf.has(node); node = this.parentOf(node)) walkOf.set(node, start);
      if (node && walkOf.get(node) === start) {
        throw new Error(
          `transformToTree: the item with key ${describe(node.key)} is its own ancestor, which is a cycle`,
        );
      }
    }
  }
}

function changeOf<T>(node: ForestNode<T>, reason: Reason): CacheChange<ForestNode<T>, unknown> | undefined {
  const { key } = node;
  if (reason === REPLACE) return { reason: 'replace', key, item: node, previous: node };
  return reason === REVIEW
    ? undefined
    : { reason: reason === ADD ? 'add' : reason === REMOVE ? 'remove' : 'refresh', key, item: node };
}

/** The nodes whose depth has changed, among those that got another parent and all below them. */
function deepened<T>(oldParents: Map<ForestNode<T>, ForestNode<T> | undefined>): ForestNode<T>[] {
  const below = new Set([...oldParents.keys()].filter((node) => node.present && node.childByKey?.size));
  for (const node of below) node.childByKey?.forEach((child) => below.add(child));
  const before = depths<T>((node) => (oldParents.has(node) ? oldParents.get(node) : node.parent));
  const after = depths<T>((node) => node.parent);
  return [...below].filter((node) => before(node) !== after(node));
}

/** Each node is walked through once. */
function depths<T>(
  parentOf: (node: ForestNode<T>) => ForestNode<T> | undefined,
): (node: ForestNode<T>) => number {
  const known = new Map<ForestNode<T> | undefined, number>([[undefined, -1]]);
  return (start) => {
    const path: ForestNode<T>[] = [];
    let node: ForestNode<T> | undefined = start;
    for (; !known.has(node); node = parentOf(node!)) path.push(node!);
    let depth = known.get(node)!;
    for (const each of path.reverse()) known.set(each, ++depth);
    return depth;
  };
}
