import type { CacheChange, Change } from '../../changes/change-set.js';
import { ABSENT } from '../../changes/check-change.js';
import { itemsOf, reasonOf } from '../../changes/items-by-reason.js';
import type { Mirror } from '../../changes/mirror.js';
import type { RowTree } from '../../structures/row-tree.js';
import { cacheChangeBetween } from './cache-change-between.js';
import type { Part } from './concatenation.js';
import { SteadyMap } from '../../structures/steady-map.js';

/**
 * How `combine` decides what is in its result.
 * @example
 * const operation: SetOperation = matchAll ? 'and' : 'or';
 */
export type SetOperation = 'and' | 'or' | 'except' | 'xor';

interface Holding {
  readonly part: Part;
  /** A list may hold an item several times. */
  count: number;
  item: unknown;
  cause: string | undefined;
}

/** A cache's key, or a list's item. */
interface Element {
  readonly key: unknown;
  holdings: Holding[];
  shown: unknown;
}

/** Knows which parts hold each element, and so whether it is in the result. */
export class SetLogic {
  private readonly elements = new SteadyMap<unknown, Element>();
  private dirty = new Set<Element>();
  /** What the verdict on every element depends on: the number of parts, or the first of them. */
  private basis: unknown;

  constructor(
    private readonly operation: SetOperation,
    private readonly parts: RowTree,
    /** Says which of the items under one key wins. Among ties, and without it, that of the first part does. */
    private readonly comparer?: (a: never, b: never) => number,
  ) {}

  changed(part: Part, changes: readonly Change[]): void {
    for (const change of changes) {
      const reason = reasonOf(change);
      const step = reason === 'add' ? 1 : reason === 'remove' ? -1 : 0;
      if ('key' in change) {
        this.hold(part, change.key, change.item, step, reason);
      } else if (change.reason === 'replace') {
        this.hold(part, change.previous, change.previous, -1, undefined);
        this.hold(part, change.item, change.item, 1, change.item === change.previous ? reason : undefined);
      } else if (reason !== 'move') {
        for (const item of itemsOf(change)) this.hold(part, item, item, step, reason);
      }
    }
  }

  /** The part is gone, or has a new rank among the parts. */
  revisit(part: Part, content: Mirror, gone: boolean): void {
    const step = gone ? -1 : 0;
    if (content.kind === 'cache')
      content.entries.forEach((item, key) => this.hold(part, key, item, step, undefined));
    else if (gone) for (const item of content.toArray()) this.hold(part, item, item, step, undefined);
  }

  /** The net changes since the last call, keyed by element. */
  take(): CacheChange<unknown, unknown>[] {
    const { parts, operation, dirty } = this;
    const basis = operation === 'and' ? parts.size : operation === 'except' && parts.size > 0 && parts.at(0);
    if (basis !== this.basis) this.elements.forEach((element) => dirty.add(element));
    this.basis = basis;
    this.dirty = new Set();
    const changes: CacheChange<unknown, unknown>[] = [];
    for (const element of dirty) {
      const holdings = (element.holdings = element.holdings.filter(({ count }) => count > 0));
      const winner = this.qualifies(holdings) ? holdings.reduce(this.earlier) : undefined;
      const item = winner ? winner.item : ABSENT;
      const change = cacheChangeBetween(element.key, element.shown, item, winner?.cause);
      if (change) changes.push(change);
      element.shown = item;
      for (const holding of holdings) holding.cause = undefined;
      if (holdings.length === 0) this.elements.delete(element.key);
    }
    return changes;
  }

  private readonly earlier = (a: Holding, b: Holding): Holding =>
    (this.comparer?.(a.item as never, b.item as never) || this.parts.compare(a.part, b.part)) < 0 ? a : b;

  private qualifies(holdings: readonly Holding[]): boolean {
    if (holdings.length === 0) return false;
    switch (this.operation) {
      case 'or':
        return true;
      case 'and':
        return holdings.length === this.basis;
      case 'xor':
        return holdings.length === 1;
      case 'except':
        return holdings.length === 1 && holdings[0].part === this.basis;
    }
  }

  private hold(part: Part, key: unknown, item: unknown, step: number, cause: string | undefined): void {
    let element = this.elements.get(key);
    if (!element) this.elements.set(key, (element = { key, holdings: [], shown: ABSENT }));
    let holding = element.holdings.find((candidate) => candidate.part === part);
    if (!holding) element.holdings.push((holding = { part, count: 0, item, cause: undefined }));
    holding.count += step;
    if (cause === 'add' || cause === 'replace') holding.item = item;
    if (cause === 'replace' || cause === 'refresh') holding.cause = cause;
    this.dirty.add(element);
  }
}
