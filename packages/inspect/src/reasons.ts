import { counted } from './text.js';
import type { Entry, Trace } from './traces.js';

const REASONS: [names: RegExp, reason: string][] = [
  [/^filter$/, 'the predicate has rejected it, or none has come yet'],
  [/^filterOn$/, 'its stream has last given false, or nothing yet'],
  [/^transformOn$/, 'its stream has given no value yet'],
  [/^transformAsync$/, 'its result is still pending, or has failed'],
  [/Join/, 'it has no match on the other side'],
  [/^batch/, 'its change waits for the next batch'],
  [/^expireAfter$/, 'its lifetime is over'],
  [/^limitSizeTo$/, 'newer rows have pushed it out'],
  [/^(and|or|xor|except|combine)$/, 'which of the streams have it does not satisfy the operator'],
  [/^(addKey|changeKey|merge\w*Changes)$/, 'another row with the same key has won'],
  [/^groupedRows$/, 'its group is closed'],
  [/^treeRows$/, 'a node above it is closed, or the search leaves it out'],
  [/^group/, 'there is no selector yet'],
  [/^createSelection$/, 'it is not selected'],
];

/** Why an operator has a row in its input and not in its output. */
export function reasonOf(trace: Trace, entry: Entry): string {
  const place = trace.rankOf(entry);
  const reason = place
    ? `it ranks ${(place.rank + 1).toLocaleString('en-US')} of ${place.total.toLocaleString('en-US')}, outside the window of ${counted(trace.rows!, 'row')}`
    : (trace.whyNot(entry.item) ??
      REASONS.find(([names]) => names.test(trace.name))?.[1] ??
      'its output has neither that item nor its key. If it makes rows of its own, ask for one of those');
  const isStale = trace.stale().includes(entry.item);
  return isStale ? `${reason}. It seems to have been mutated since, and never refreshed` : reason;
}
