import { checkKey } from '../../changes/arguments.js';
import { type Kind, isSame } from '../../changes/change-set.js';
import { type Delta, REFRESH, REPLACE } from '../../rows/passed/delta.js';
import type { NumberedRows } from '../../rows/passed/numbered-rows.js';
import type { Content } from '../../sources/content.js';
import type { IntColumn, RowId } from '../../structures/column.js';
import { GroupMembers, type Member } from './group-members.js';

/** A group that nobody follows keeps up to this many rows in a plain array. */
export const MOST_PLAIN_ROWS = 16;

/**
 * The rows of one of `group`'s groups. A table that can tell subscribers of changes takes about a kilobyte, and most
 * groups are small and only ever read. So the rows stay in a plain array until the group is followed or grows.
 */
export class GroupContent<T> implements Content<T> {
  /** Whether its items, or their order, differ from when `publish` was last called. */
  hasChanged = false;
  private plain: readonly Member<T>[] = [];
  private members: GroupMembers<T> | undefined = undefined;

  /** @param numberIn By input row, its number in its group's table, plus one. All groups of an operator share it. */
  constructor(
    private readonly input: NumberedRows<T>,
    private readonly numberIn: IntColumn,
  ) {}

  get kind(): Kind {
    return this.members?.content.kind ?? this.input.kind;
  }

  get size(): number {
    return this.members ? this.members.size : this.plain.length;
  }

  get(key: unknown): T | undefined {
    return this.members ? this.members.content.get(key) : this.find(checkKey('get(key)', key))?.item;
  }

  has(key: unknown): boolean {
    return this.members ? this.members.content.has(key) : this.find(checkKey('has(key)', key)) !== undefined;
  }

  toArray(): T[] {
    return this.members ? this.members.content.toArray() : this.plain.map(({ item }) => item);
  }

  start(): Delta<T> {
    return this.beFollowed().content.start();
  }

  /** Makes it ready to tell of the next edit. Call it between edits. */
  beFollowed(): GroupMembers<T> {
    if (!this.members) this.moveToTable().startAsItIs();
    return this.members!;
  }

  enter(origin: RowId): void {
    const { input } = this;
    this.hasChanged = true;
    if (!this.members && this.plain.length === MOST_PLAIN_ROWS) this.moveToTable();
    if (this.members) this.numberIn.set(origin, this.members.enter(origin) + 1);
    else this.plain = this.plain.concat({ origin, key: input.key(origin), item: input.item(origin) });
  }

  /** Passes on a touch of a row that stays. */
  stay(delta: Delta<T>, i: number): void {
    const origin = delta.row(i);
    const isUpdate = delta.reason(i) === REPLACE || delta.reason(i) === REFRESH;
    this.hasChanged ||= isUpdate;
    if (this.members) this.members.stay(this.numberIn.get(origin) - 1, delta, i);
    else if (isUpdate) this.plain.find((member) => member.origin === origin)!.item = delta.item(i);
  }

  leave(origin: RowId): void {
    this.hasChanged = true;
    if (this.members) this.members.leave(this.numberIn.get(origin) - 1);
    else this.plain = this.plain.filter((member) => member.origin !== origin).slice();
    this.numberIn.set(origin, 0);
  }

  /** Ends an edit. Returns what subscribers are to hear of it, if there can be any. */
  publish(): Delta<T> | undefined {
    if (this.members) return this.members.publish();
    if (this.input.kind === 'cache') return undefined;
    const sorted = this.plain.slice().sort((a, b) => this.input.compare(a.origin, b.origin));
    this.hasChanged ||= sorted.some((member, i) => member !== this.plain[i]);
    this.plain = sorted;
    return undefined;
  }

  private find(key: unknown): Member<T> | undefined {
    return this.plain.find((member) => isSame(member.key, key));
  }

  private moveToTable(): GroupMembers<T> {
    const members = (this.members = new GroupMembers(this.input));
    for (const { origin, key, item } of this.plain)
      this.numberIn.set(origin, members.add(origin, key, item) + 1);
    this.plain = [];
    return members;
  }
}
