import { setTimeout } from 'node:timers/promises';
import { SourceCache, SourceList } from 'deltaset';
import type { Observable } from 'rxjs';
import { heapBytes, median } from '../measure.js';
import { randomFrom } from '../rows.js';
import { GROWTH_CASES, type Item } from './growth-cases.js';
import { PATTERNS } from './growth-patterns.js';

const BUDGET_MS = 200;
const WARMING = 1000;

/** For each pattern, the median and the worst cost of a change in microseconds, at a size and at ten times that. */
export async function growth(
  name: string,
  kind: 'list' | 'cache',
  size: number,
): Promise<Record<string, number>> {
  return {
    ...(await costsAt(name, kind, size, 'small')),
    ...(await costsAt(name, kind, 10 * size, 'large')),
  };
}

async function costsAt(
  name: string,
  kind: 'list' | 'cache',
  size: number,
  label: string,
): Promise<Record<string, number>> {
  const { build, valueAt = (_, n) => n } = GROWTH_CASES[name];
  const random = randomFrom(1);
  const itemAt = (id: number): Item => ({ id, v: valueAt(id, random(1e9)) });
  const items = Array.from({ length: size }, (_, id) => itemAt(id));
  const lowestFirst = Int32Array.from(items.keys()).sort((a, b) => items[a].v - items[b].v);
  const source = kind === 'list' ? new SourceList(items) : new SourceCache((item: Item) => item.id, items);
  let failure: unknown;
  const subscription = build(source.connect() as Observable<never>, size).subscribe({
    error: (error) => (failure = error),
  });
  if (size > WARMING) {
    // The first edit must not be the one that sweeps up after the load, or that compiles the code.
    heapBytes();
    await setTimeout(size / 2000);
    await costsAt(name, kind, WARMING, 'warming');
  }
  const [setting, costs] = [{ source, size, lowestFirst, random, itemAt }, {} as Record<string, number>];
  for (const [pattern, { changes, steps, step }] of Object.entries(PATTERNS)) {
    const times: number[] = [];
    for (let spent = 0; times.length < steps(size) && spent < Math.min(BUDGET_MS, size / 100);) {
      const start = performance.now();
      step(setting, times.length);
      const elapsed = performance.now() - start;
      spent += elapsed;
      times.push((1000 * elapsed) / changes);
    }
    costs[`${pattern}|${label}`] = median(times);
    costs[`${pattern}|${label} worst`] = times.reduce((a, b) => Math.max(a, b));
  }
  subscription.unsubscribe();
  if (failure) throw failure;
  return costs;
}
