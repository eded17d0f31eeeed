import { predecessorOf } from 'deltaset';

/** The item itself, or that of a grouped or a tree row. */
const itemOf = (row: unknown): unknown => (row as { item?: unknown } | undefined)?.item;

/** Whether a row has just taken the place of another, which showed the same item under a temporary key. */
export function isSuccessor(row: unknown, earlier: unknown): boolean {
  const predecessor = predecessorOf(row) ?? predecessorOf(itemOf(row));
  return predecessor !== undefined && (predecessor === earlier || predecessor === itemOf(earlier));
}

export const hasPredecessor = (row: unknown): boolean =>
  (predecessorOf(row) ?? predecessorOf(itemOf(row))) !== undefined;
