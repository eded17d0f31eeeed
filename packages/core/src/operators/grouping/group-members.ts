import { type CacheChange, type ChangeSet, changeSetOf, initialList } from '../../changes/change-set.js';
import { NOWHERE, type Placement, place, placementsToChanges } from '../../changes/placements.js';
import type { Content } from '../../sources/collection.js';
import { NONE, append } from '../../structures/append.js';
import { isBulk } from '../../structures/counted-tree.js';
import { EntryTree } from '../../structures/entry-tree.js';
import { KeyMap } from '../../structures/key-map.js';
import type { Entry } from '../../structures/tree-node.js';
import { placementOf } from '../base/placement-of.js';
import type { RowTable, TableRow, Touch } from '../base/row-table.js';

/** The rows of one group. It is told of an edit's rows one by one, and then gives the group's changeset. */
export interface GroupMembers<T, State> extends Content<T, ChangeSet<T>> {
  enter(touch: Touch<T, State>): void;
  stay(touch: Touch<T, State>): void;
  leave(touch: Touch<T, State>): void;
  take(): ChangeSet<T>;
}

export class CacheMembers<T, State> implements GroupMembers<T, State> {
  readonly kind = 'cache';
  private readonly rows = new KeyMap<unknown, TableRow<T, State>>();
  private changes: CacheChange<T, unknown>[] = NONE;
  /** No one can be following a group during the edit that makes it, so that edit is not written down. */
  private isNew = true;

  get size(): number {
    return this.rows.size;
  }

  toArray(): T[] {
    return this.rows.map((row) => row.item);
  }

  toInitial(): ChangeSet<T> {
    return changeSetOf(
      'cache',
      true,
      this.rows.map(({ key, item }) => ({ reason: 'add', key, item })),
    );
  }

  enter({ row }: Touch<T, State>): void {
    this.rows.set(row.key, row);
    if (!this.isNew) this.changes = append(this.changes, { reason: 'add', key: row.key, item: row.item });
  }

  stay({ row: { key, item }, reason, previous }: Touch<T, State>): void {
    if (reason === 'replace') this.changes = append(this.changes, { reason, key, item, previous });
    else if (reason === 'refresh') this.changes = append(this.changes, { reason, key, item });
  }

  leave({ row, previous }: Touch<T, State>): void {
    this.rows.delete(row.key);
    this.changes = append(this.changes, { reason: 'remove', key: row.key, item: previous });
  }

  take(): ChangeSet<T> {
    const { changes } = this;
    this.changes = NONE;
    this.isNew = false;
    return { kind: 'cache', initial: false, changes };
  }
}

interface Member<T, State> extends Entry {
  readonly row: TableRow<T, State>;
}

/** A list's group keeps the source's order, so a row's place in it is found by source position. */
export class ListMembers<T, State> implements GroupMembers<T, State> {
  readonly kind = 'list';
  private readonly tree = new EntryTree<Member<T, State>>();
  private readonly byRow = new Map<TableRow<T, State>, Member<T, State>>();
  private placed: [Placement<T>, Member<T, State>?][] = [];
  /** The tree is left alone until `take`, so that all old indexes are read from one state. */
  private outgoing: Member<T, State>[] = [];
  private incoming: Member<T, State>[] = [];

  constructor(private readonly source: RowTable<T, State>) {}

  get size(): number {
    return this.tree.size;
  }

  toArray(): T[] {
    return this.tree.slice().map(({ row }) => row.item);
  }

  toInitial(): ChangeSet<T> {
    return initialList(this.toArray());
  }

  enter({ row }: Touch<T, State>): void {
    const member = { row, place: undefined };
    this.byRow.set(row, member);
    this.incoming.push(member);
    this.placed.push([place(NOWHERE, NOWHERE, row.item), member]);
  }

  stay(touch: Touch<T, State>): void {
    if (touch.reason === 'review' && !touch.moved) return;
    const member = this.byRow.get(touch.row)!;
    this.placed.push([placementOf(touch, this.tree.indexOf(member)), member]);
    if (!touch.moved) return;
    this.outgoing.push(member);
    this.incoming.push(member);
  }

  leave(touch: Touch<T, State>): void {
    const member = this.byRow.get(touch.row)!;
    this.byRow.delete(touch.row);
    this.outgoing.push(member);
    this.placed.push([placementOf(touch, this.tree.indexOf(member))]);
  }

  take(): ChangeSet<T> {
    const { tree, source, placed, incoming, outgoing } = this;
    [this.placed, this.incoming, this.outgoing] = [[], [], []];
    const compare = (a: Member<T, State>, b: Member<T, State>): number => source.tree.compare(a.row, b.row);
    for (const member of outgoing) tree.remove(member);
    if (isBulk(incoming.length, tree.size)) tree.load(tree.slice().concat(incoming).sort(compare));
    else for (const member of incoming) tree.insert(tree.search(member, compare), member);
    for (const [placement, member] of placed) if (member) placement.to = tree.indexOf(member);
    return {
      kind: 'list',
      initial: false,
      changes: placementsToChanges(placed.map(([placement]) => placement)),
    };
  }
}
