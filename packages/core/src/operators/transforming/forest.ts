import { describe } from '../../changes/arguments.js';
import {
  type CacheChange,
  type CacheChangeSet,
  type ChangeSet,
  initialCache,
} from '../../changes/change-set.js';
import { applyToMap } from '../../changes/mirror.js';
import type { OperatorVertex } from '../../propagation/operator-vertex.js';
import type { Collection } from '../../sources/collection.js';
import { InnerCollections } from '../base/inner-collections.js';
import { type Referral, Referrers } from '../base/referrers.js';
import { type Reason, RowTable } from '../base/row-table.js';

type Children<T> = Collection<Node<T>, CacheChangeSet<Node<T>, unknown>>;

class Node<T> {
  parent: Node<T> | undefined = undefined;
  /** Where its item says that it belongs. */
  referral: Referral<Node<T>> | undefined = undefined;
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
        toInitial: () => initialCache(byKey),
      },
      !this.present,
    ));
  }
}

/** The nodes of `transformToTree`. Nothing here recurses, so a tree may be of any depth. */
export class Forest<T> {
  private readonly rows: RowTable<T, Node<T>>;
  private readonly referrers: Referrers<Node<T>>;
  private readonly inner: InnerCollections;

  constructor(
    private readonly vertex: OperatorVertex<ChangeSet>,
    private readonly parentKeyOf: (item: T) => unknown,
  ) {
    this.rows = new RowTable(vertex.name);
    this.referrers = new Referrers(vertex.name);
    this.inner = new InnerCollections(vertex);
  }

  apply(changeSet: ChangeSet<T>): void {
    const affected = this.read(changeSet);
    this.checkForCycles(affected);
    const changesUnder = new Map<Node<T> | undefined, CacheChange<Node<T>, unknown>[]>();
    const tell = (parent: Node<T> | undefined, change: CacheChange<Node<T>, unknown>): void => {
      if (parent) applyToMap((parent.childByKey ??= new Map()), change);
      if (!changesUnder.get(parent)?.push(change)) changesUnder.set(parent, [change]);
    };
    affected.forEach((reason, node) => {
      const { key } = node;
      const parent = this.parentOf(node);
      if (node.present && reason !== 'remove' && parent === node.parent) {
        if (reason === 'replace') tell(parent, { reason, key, item: node, previous: node });
        else if (reason === 'refresh') tell(parent, { reason, key, item: node });
        return;
      }
      if (node.present) tell(node.parent, { reason: 'remove', key, item: node });
      node.present = reason !== 'remove';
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
  private read(changeSet: ChangeSet<T>): Map<Node<T>, Reason> {
    this.rows.apply(changeSet);
    const touches = this.rows.take();
    const affected = new Map<Node<T>, Reason>();
    for (const { row, reason } of touches) {
      const node = (row.state ??= new Node(row.key, row.item, this.inner));
      node.item = row.item;
      const parentKey = reason === 'remove' ? undefined : this.parentKeyOf(row.item);
      node.referral = this.referrers.point(node, node.referral, parentKey);
      affected.set(node, reason);
    }
    for (const { row, reason } of touches) {
      if (reason !== 'add' && reason !== 'remove') continue;
      for (const child of this.referrers.of(row.key)) if (!affected.has(child)) affected.set(child, 'review');
    }
    return affected;
  }

  private parentOf(node: Node<T>): Node<T> | undefined {
    return node.referral && this.rows.byKey.get(node.referral.key)?.state;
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
