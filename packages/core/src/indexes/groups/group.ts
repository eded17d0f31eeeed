import { hashOf } from '../../values/equality.js';
import { idOfValue } from '../queries/value-id.js';
import type { ValueMap } from '../../values/value-map.js';
import type { Scalar } from '../queries/values.js';

/** The rows that have the same keys on the first few levels. Its count and totals stand in columns, at its slot. */
export class Group {
  /** The number of levels down to it: 0 for the root, which has all rows. */
  readonly depth: number;
  readonly hash: unknown;
  /** The groups of the next level, by key. Made for the first of them. */
  children: ValueMap<Group> | undefined = undefined;
  /** Its place among the keys that its level always has, or Infinity. */
  standing = Infinity;
  /** Whether the view has yet to hear of it; and whether it has been dropped. */
  isNew = true;
  isGone = false;

  /** @param serial Its place in the order of arrival, for keys that have no order. */
  constructor(
    readonly slot: number,
    readonly serial: number,
    readonly parent: Group | undefined,
    readonly key: Scalar,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.hash = hashOf(key);
  }

  /** The keys from the outermost level down to its own. */
  get path(): Scalar[] {
    return this.parent ? [...this.parent.path, this.key] : [];
  }

  /** In any order. */
  listChildren(): Group[] {
    const list: Group[] = [];
    this.children?.forEach((child) => list.push(child));
    return list;
  }
}

/** A text that groups with equal paths share. */
export function textOfPath(group: Group): string {
  return group.path.map(idOfValue).join('|');
}
