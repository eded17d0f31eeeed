import { type CacheChange, type ChangeSet, ChangeSetError, type ListChange } from 'deltaset';

const isSame = (a: unknown, b: unknown): boolean => a === b || Object.is(a, b);

/**
 * Replays a stream onto a plain array or Map, and throws at the first breach of the laws of replay and
 * start. It shares no code with the engine, so that one fault cannot hide in both.
 */
export class Replay {
  kind: ChangeSet['kind'] | undefined;
  list: unknown[] = [];
  readonly cache = new Map<unknown, unknown>();
  private seen = 0;
  private kindIsSettled = false;
  private window: string | undefined;

  apply(changeSet: ChangeSet): void {
    this.seen++;
    this.checkShape(changeSet);
    if (changeSet.kind === 'list') {
      changeSet.changes.forEach((change) => this.applyToList(change));
    } else {
      const keys = new Set(changeSet.changes.map(({ key }) => key));
      this.demand(keys.size === changeSet.changes.length, 'it names a key twice');
      changeSet.changes.forEach((change) => this.applyToCache(change));
    }
  }

  private checkShape(changeSet: ChangeSet): void {
    this.demand(
      Array.isArray(changeSet?.changes) && ['list', 'cache'].includes(changeSet.kind),
      'it is no changeset',
    );
    const { kind, initial, changes } = changeSet;
    if (this.seen === 1)
      this.demand(initial === true, 'the first one must be initial; share with shareChanges');
    else
      this.demand(
        initial === false,
        'only the first may be initial; use mergeChanges, switchChanges or resync',
      );
    this.demand(
      !this.kindIsSettled || kind === this.kind,
      `a ${this.kind} stream turned into a ${kind} stream`,
    );
    const window = 'window' in changeSet ? JSON.stringify(changeSet.window) : undefined;
    // A scrolling window also emits when a row that its finder follows has changed.
    this.demand(
      initial || changes.length > 0 || window !== this.window || 'finder' in changeSet,
      'it is empty',
    );
    this.kind = kind;
    this.kindIsSettled ||= changes.length > 0;
    this.window = window;
  }

  private applyToList(change: ListChange<unknown>): void {
    const { list } = this;
    const { index, reason } = change;
    switch (change.reason) {
      case 'add':
        this.expectAt(reason, index, []);
        return void list.splice(index, 0, change.item);
      case 'addRange':
        this.expectAt(reason, index, []);
        this.list = list.slice(0, index).concat(change.items, list.slice(index));
        return;
      case 'remove':
        this.expectAt(reason, index, [change.item]);
        return void list.splice(index, 1);
      case 'clear':
      case 'removeRange':
        this.expectAt(reason, index, change.items);
        list.splice(index, change.items.length);
        return this.demand(reason !== 'clear' || list.length === 0, 'a clear leaves items behind');
      case 'replace':
        this.expectAt(reason, index, [change.previous]);
        list[index] = change.item;
        return;
      case 'refresh':
        return this.expectAt(reason, index, [change.item]);
      case 'move':
        this.expectAt(reason, change.previousIndex, [change.item]);
        list.splice(change.previousIndex, 1);
        this.expectAt(reason, index, []);
        return void list.splice(index, 0, change.item);
      default:
        this.demand(false, `${String(reason)} is no reason of a list`);
    }
  }

  private expectAt(reason: string, index: number, items: readonly unknown[]): void {
    const { list } = this;
    const inRange = Number.isInteger(index) && index >= 0 && index + items.length <= list.length;
    this.demand(inRange, `${reason} at index ${index} is outside a list of ${list.length}`);
    const holdsThem = items.every((item, i) => isSame(list[index + i], item));
    this.demand(holdsThem, `${reason} at index ${index} names an item that is not there`);
  }

  private applyToCache(change: CacheChange<unknown, unknown>): void {
    const { cache } = this;
    const { key, reason, item } = change;
    const what = `${reason} of key ${Object(key) === key ? 'an object' : String(key)}`;
    this.demand(
      ['add', 'remove', 'replace', 'refresh'].includes(reason),
      `${reason} is no reason of a cache`,
    );
    if (reason === 'add') {
      this.demand(!cache.has(key), `${what}, which is present`);
    } else {
      this.demand(cache.has(key), `${what}, which is absent`);
      const named = change.reason === 'replace' ? change.previous : item;
      this.demand(isSame(cache.get(key), named), `${what} names an item that is not there`);
    }
    if (reason === 'remove') cache.delete(key);
    else cache.set(key, item);
  }

  private demand(condition: boolean, breach: string): void {
    if (!condition)
      throw new ChangeSetError(`validateChanges: changeset ${this.seen} breaks the laws: ${breach}`);
  }
}
