import { describe } from '../../changes/arguments.js';
import { type CacheChange, type CacheChangeSet, initialCache } from '../../changes/change-set.js';
import { applyToMap } from '../../changes/mirror.js';
import { ADD, type Delta, REFRESH, REMOVE, REPLACE, REVIEW, type Reason } from '../../rows/delta.js';
import type { Operating } from '../../rows/operator.js';
import type { Rows } from '../../rows/rows.js';
import type { Collection } from '../../sources/collection.js';
import { InnerCollections } from '../../sources/inner-collections.js';
import { Referrers } from '../../rows/referrers.js';
import { Column, NO_ROW } from '../../structures/column.js';

type Children<T> = Collection<Node<T>, CacheChangeSet<Node<T>, unknown>>;

class Node<T> {
  parent: Node<T> | undefined = undefined;
  /** Where its item says that it belongs. */
  parentKey: unknown = undefined;
  present = false;
  /** Most nodes are leaves, or are never opened: these two are made when they are needed. */
  childByKey: Map<unknown, Node<T>> | undefined = undefined;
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

  get children(): Children<T> {
    const byKey = (this.childByKey ??= new Map());
    return (this.collection ??= this.inner.create(
      {
        kind: 'cache',
        get size() {
          return byKey.size;
        },
        toArray: () => Array.from(byKey.values()),
        start: () => initialCache(byKey),
      },
      !this.present,
    ));
  }
}

/** The nodes of `transformToTree`. Nothing here recurses, so a tree may be of any depth. */
export class Forest<T> {
  private rows!: Rows<T>;
  private readonly nodes = new Column<Node<T>>();
  private readonly referrers: Referrers;
  private readonly inner: InnerCollections;

  constructor(
    private readonly vertex: Operating,
    private readonly parentKeyOf: (item: T) => unknown,
  ) {
    this.referrers = new Referrers(vertex.name);
    this.inner = new InnerCollections(vertex);
  }

  update(delta: Delta<T>): void {
    const affected = this.read(delta);
    this.checkForCycles(affected);
    const changesUnder = new Map<Node<T> | undefined, CacheChange<Node<T>, unknown>[]>();
    const tell = (parent: Node<T> | undefined, change: CacheChange<Node<T>, unknown>): void => {
      if (parent) applyToMap((parent.childByKey ??= new Map()), change);
      if (!changesUnder.get(parent)?.push(change)) changesUnder.set(parent, [change]);
    };
    affected.forEach((reason, node) => {
      const { key } = node;
      const parent = this.parentOf(node);
      if (node.present && reason !== REMOVE && parent === node.parent) {
        if (reason === REPLACE) tell(parent, { reason: 'replace', key, item: node, previous: node });
        else if (reason === REFRESH) tell(parent, { reason: 'refresh', key, item: node });
        return;
      }
      if (node.present) tell(node.parent, { reason: 'remove', key, item: node });
      node.present = reason !== REMOVE;
      node.parent = parent;
      if (node.present) tell(parent, { reason: 'add', key, item: node });
      else if (node.collection) this.inner.finish(node.collection);
    });
    changesUnder.forEach((changes, parent) => {
      if (parent?.collection) this.inner.stage(parent.collection, { kind: 'cache', initial: false, changes });
    });
    this.inner.deliver();
    this.vertex.emitChanges('cache', changesUnder.get(undefined) ?? []);
  }

  /** The nodes that changed, and those whose parent came or went. */
  private read(delta: Delta<T>): Map<Node<T>, Reason> {
    const { nodes, referrers } = this;
    const rows = (this.rows = delta.rows);
    const affected = new Map<Node<T>, Reason>();
    for (let i = 0; i < delta.length; i++) {
      const [row, reason, item] = [delta.row(i), delta.reason(i), delta.item(i)];
      const node = nodes.get(row) ?? new Node(rows.key(row), item, this.inner);
      nodes.set(row, reason === REMOVE ? undefined : node);
      node.item = item;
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

  private parentOf({ parentKey }: Node<T>): Node<T> | undefined {
    const row = parentKey === undefined ? NO_ROW : this.rows.rowOf(parentKey);
    return row === NO_ROW ? undefined : this.nodes.get(row);
  }

  /** A cycle needs a new edge at a node that has children. Each node is walked through at most once. */
  private checkForCycles(affected: Map<Node<T>, Reason>): void {
    const walkOf = new Map<Node<T>, Node<T>>();
    for (const start of affected.keys()) {
      if (this.parentOf(start) === start.parent || !this.referrers.has(start.key)) continue;
      let node: Node<T> | undefined = start;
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
