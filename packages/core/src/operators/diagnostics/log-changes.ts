// The diagnostics report on what passes through a stream, and never change its content.
import { type MonoTypeOperatorFunction, tap } from 'rxjs';
import { describe } from '../../changes/arguments.js';
import type { Change, ChangeSet } from '../../changes/change-set.js';

const MAX_CHANGES = 10;
const MAX_ITEMS = 3;
const MAX_CHARACTERS = 80;

/**
 * Writes a readable, shortened account of each changeset, and of how the stream ends. It checks nothing, so it
 * also shows a stream that breaks the laws.
 *
 * Cost: O(1) a changeset, plus turning a few items into JSON.
 * @example
 * flights.connect().pipe(logChanges('source'), filter(isLate), logChanges('late'));
 */
export function logChanges<S extends ChangeSet>(
  label = 'changes',
  write: (text: string) => void = (text) => console.log(text),
): MonoTypeOperatorFunction<S> {
  return tap({
    next: ({ kind, initial, changes }) => {
      const heading = `[${label}] ${initial ? 'initial ' : ''}${kind} changeset of ${changes.length}`;
      write([heading, ...shortened<Change>(changes, MAX_CHANGES, changeText)].join('\n  '));
    },
    error: (error) => write(`[${label}] failed: ${String(error)}`),
    complete: () => write(`[${label}] completed`),
  });
}

function changeText(change: Change): string {
  const where =
    'key' in change
      ? `key ${describe(change.key)}`
      : `${'previousIndex' in change ? `from ${change.previousIndex} to` : 'at'} ${change.index}`;
  const what =
    'items' in change ? shortened(change.items, MAX_ITEMS, itemText).join(', ') : itemText(change.item);
  return `${change.reason} ${where}: ${'previous' in change ? `${itemText(change.previous)} -> ` : ''}${what}`;
}

function shortened<V>(values: readonly V[], most: number, toText: (value: V) => string): string[] {
  const texts = values.slice(0, most).map(toText);
  return values.length > most ? [...texts, `and ${values.length - most} more`] : texts;
}

function itemText(item: unknown): string {
  let text = describe(item);
  try {
    if (typeof item === 'object') text = JSON.stringify(item) ?? text;
  } catch {
    // An item that is cyclic, or holds a BigInt, keeps its short description.
  }
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}...` : text;
}
