import { isDeepStrictEqual } from 'node:util';

export function quantile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values: readonly number[]): number => quantile(values, 0.5);

/** Repeated measurements, by name. */
export class Samples {
  private readonly byName = new Map<string, number[]>();

  note(name: string, value: number): void {
    this.byName.set(name, [...(this.byName.get(name) ?? []), value]);
  }

  medians(): Record<string, number> {
    return Object.fromEntries(Array.from(this.byName, ([name, values]) => [name, median(values)]));
  }
}

export function milliseconds(action: () => void): number {
  const start = performance.now();
  action();
  return performance.now() - start;
}

/**
 * Times calls one by one, in microseconds, until `most` are made or the budget is spent. The first quarter
 * warms up and is left out. `calls` counts them all.
 */
export function timeEach(
  most: number,
  budgetMs: number,
  call: (i: number) => void,
): { times: number[]; calls: number } {
  const times = new Float64Array(most);
  const deadline = performance.now() + budgetMs;
  let calls = 0;
  for (let end = 0; calls < most && (end < deadline || calls < 2); calls++) {
    const start = performance.now();
    call(calls);
    end = performance.now();
    times[calls] = (end - start) * 1000;
  }
  return { times: Array.from(times.subarray(calls >> 2, calls)), calls };
}

/** Empties the young generation, so that neither side pays for moving the objects that the other has left. */
export function sweepYoung(): void {
  for (let pass = 0; pass < 2; pass++) globalThis.gc!(true);
}

export function heapBytes(): number {
  for (let pass = 0; pass < 3; pass++) globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export function checkView(label: string, actual: unknown, expected: unknown): void {
  if (!isDeepStrictEqual(actual, expected))
    throw new Error(`${label}: the final view differs from a plain recompute`);
}

/** Milliseconds that threads and processes agree on. */
export const wallClock = (): number => Number(process.hrtime.bigint()) / 1e6;
