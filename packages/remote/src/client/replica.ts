import {
  type CacheChange,
  type ChangeSet,
  type ListChange,
  applyChanges,
  diffCache,
  diffList,
} from 'deltaset';
import { type News, type Operation, expect, isCount } from '../wire/protocol.js';

type Content = unknown[] | Map<unknown, unknown>;
type Change = ChangeSet['changes'][number];

/** A client's copy of a view's rows, and what has changed in it since it was last shown. */
export class Replica {
  private content: Content = [];
  private window: News['window'] = undefined;
  /** The headers above a served index's grouped window, and whether they have changed since the last `take`. */
  private ancestors: { headers: unknown; areNew: boolean } | undefined = undefined;
  private changes: Change[] = [];
  /**
   * After the view has started again: the content that subscribers still hold, against which the new content is diffed.
   */
  private shown: Content | undefined = undefined;
  private shownWindow: string | undefined = undefined;
  private isShown = false;

  /** @param textOf Gives the same text for items that are the same. */
  constructor(
    private readonly keyOf: ((item: never) => unknown) | undefined,
    private readonly textOf: (item: unknown) => string,
  ) {}

  /**
   * Validates an update of this view, and returns a function that applies it.
   * @param length The length of its message, which bounds the number of items.
   */
  check({ kind, initial, changes, window }: News, values: unknown, length: number): () => void {
    expect(Array.isArray(values) && values.length <= length, 'a list of items');
    expect(Array.isArray(changes) && changes.every(Array.isArray), 'changes');
    const isOtherKind = (kind === 'list') !== Array.isArray(this.content);
    expect(initial || !isOtherKind || sizeOf(this.content) === 0, 'the same kind');
    const content = initial || isOtherKind ? (kind === 'list' ? [] : new Map()) : this.content;
    const used = Array.isArray(content)
      ? checkList(content.length, changes)
      : checkCache(content, changes, values);
    expect(used === values.length, 'an item for each change');
    return () => {
      if (initial && this.isShown) this.shown ??= this.content;
      this.content = content;
      this.window = window;
      const items = values.values();
      const next = (): unknown => items.next().value;
      for (const operation of changes) {
        const change = Array.isArray(content)
          ? applyToList(content, operation, next)
          : applyToCache(content, operation, next);
        if (!this.shown) this.changes.push(change);
      }
    };
  }

  setAncestors(headers: unknown): void {
    this.ancestors = { headers, areNew: true };
  }

  /** The changeset since the last call, if there is anything to tell. */
  take(): ChangeSet | undefined {
    const { window, ancestors } = this;
    const changes = this.shown ? this.difference(this.shown) : this.changes;
    const [initial, windowText] = [!this.isShown, JSON.stringify(window)];
    const isNews = initial || changes.length > 0 || windowText !== this.shownWindow || ancestors?.areNew;
    if (ancestors && window) {
      ancestors.areNew = false;
      Object.defineProperty(window, 'ancestors', { value: ancestors.headers, configurable: true });
    }
    [this.changes, this.shown, this.shownWindow, this.isShown] = [[], undefined, windowText, true];
    const kind = Array.isArray(this.content) ? 'list' : 'cache';
    return isNews ? ({ kind, initial, changes, ...(window && { window }) } as ChangeSet) : undefined;
  }

  /** The changes from the old content to the new. A row that is unchanged keeps the object that subscribers hold. */
  private difference(shown: Content): readonly Change[] {
    const { content, textOf } = this;
    const equals = (a: unknown, b: unknown): boolean => textOf(a) === textOf(b);
    if (Array.isArray(content) !== Array.isArray(shown) && sizeOf(shown) > 0 && sizeOf(content) > 0)
      throw new TypeError('it has changed between a list and a cache');
    if (sizeOf(shown) === 0) shown = Array.isArray(content) ? [] : new Map();
    if (Array.isArray(shown)) {
      const changeSet = diffList(shown, [...content.values()], {
        keyOf: (this.keyOf as typeof textOf) ?? textOf,
        equals,
      });
      this.content = applyChanges(shown, changeSet);
      return changeSet.changes;
    }
    const changeSet = diffCache(shown, Array.isArray(content) ? new Map() : content, equals);
    this.content = applyChanges(shown, changeSet);
    return changeSet.changes;
  }
}

const sizeOf = (content: Content): number => (Array.isArray(content) ? content.length : content.size);

/** Validates a list's changes, and returns how many values they consume. */
function checkList(size: number, changes: Operation[]): number {
  let used = 0;
  for (const [reason, index, other] of changes) {
    expect(isCount(index) && (reason === 'replace' || isCount(other)), 'an index');
    const fits = {
      add: index <= size && other! > 0,
      remove: index + other! <= size && other! > 0,
      replace: index < size,
      move: index < size && other! < size,
    };
    expect(Object.hasOwn(fits, reason) && fits[reason], 'a change that applies');
    used += reason === 'add' ? other! : Number(reason === 'replace');
    size += reason === 'add' ? other! : reason === 'remove' ? -other! : 0;
  }
  return used;
}

function checkCache(content: Map<unknown, unknown>, changes: Operation[], values: unknown[]): number {
  const keys = new Set<unknown>();
  let used = 0;
  for (const [reason] of changes) {
    const key = values[used];
    const fits =
      reason === 'add'
        ? !content.has(key)
        : (reason === 'replace' || reason === 'remove') && content.has(key);
    expect(fits && Object(key) !== key && keys.size < keys.add(key).size, 'a change that applies');
    used += reason === 'remove' ? 1 : 2;
  }
  return used;
}

function applyToList(
  list: unknown[],
  [reason, index = 0, other = 0]: Operation,
  next: () => unknown,
): ListChange<unknown> {
  if (reason === 'replace') {
    const previous = list[index];
    return { reason, index, item: (list[index] = next()), previous };
  }
  if (reason === 'move') {
    list.splice(index, 0, list.splice(other, 1)[0]);
    return { reason, index, item: list[index], previousIndex: other };
  }
  const items = reason === 'remove' ? list.splice(index, other) : Array.from({ length: other }, next);
  // In pieces, because a function call takes only so many arguments.
  for (let done = 0; reason === 'add' && done < other; done += 10_000)
    list.splice(index + done, 0, ...items.slice(done, done + 10_000));
  return other === 1 ? { reason, index, item: items[0] } : { reason: `${reason}Range`, index, items };
}

function applyToCache(
  cache: Map<unknown, unknown>,
  [reason]: Operation,
  next: () => unknown,
): CacheChange<unknown, unknown> {
  const key = next();
  const previous = cache.get(key);
  if (reason === 'remove') return (cache.delete(key), { reason, key, item: previous });
  const item = next();
  cache.set(key, item);
  return reason === 'add' ? { reason, key, item } : { reason: 'replace', key, item, previous };
}
