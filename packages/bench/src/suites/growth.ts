import { SourceCache, SourceList } from 'deltaset';
import type { Observable } from 'rxjs';
import { randomFrom } from '../rows.js';
import { heapBytes, median, timeEach } from '../measure.js';
import { GROWTH_CASES, type Item } from './growth-cases.js';

/** The median cost of an edit at a random position, in microseconds, at a size and at ten times that. */
export function growth(
  name: string,
  kind: 'list' | 'cache',
  size: number,
): { smallUs: number; largeUs: number } {
  return { smallUs: costAt(name, kind, size), largeUs: costAt(name, kind, 10 * size) };
}

function costAt(name: string, kind: 'list' | 'cache', size: number): number {
  const { build, valueAt = (_, n) => n } = GROWTH_CASES[name];
  const random = randomFrom(1);
  const itemAt = (position: number, id: number): Item => ({ id, v: valueAt(position, random(1e9)) });
  const items = Array.from({ length: size }, (_, i) => itemAt(i, i));
  const source = kind === 'list' ? new SourceList(items) : new SourceCache((item: Item) => item.id, items);
  let failure: unknown;
  const subscription = build(source.connect() as Observable<never>, size).subscribe({
    error: (error) => (failure = error),
  });

  // A step is four edits that leave the size as it was.
  const step = (i: number): void => {
    const [a, b, c, e] = [random(size), random(size), random(size), random(size)];
    if (source instanceof SourceList) {
      source.replaceAt(a, itemAt(a, size + i));
      source.insert(b, itemAt(b, 2 * size + i));
      source.removeAt(c);
      source.move(e, a);
    } else {
      source.addOrUpdate(itemAt(a, a));
      source.remove(b);
      source.addOrUpdate(itemAt(b, b));
      source.addOrUpdate(itemAt(c, c));
    }
  };
  heapBytes();
  const { times } = timeEach(Math.min(size, 20_000), 700, step);
  subscription.unsubscribe();
  if (failure) throw failure;
  return median(times) / 4;
}
