/** How many of the positions 0 … length-1 pass a test that holds for a prefix of them. O(log n). */
export function prefixLength(length: number, test: (position: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the ascending values are less than `limit`. O(log n). */
export function countBelow(ascending: ArrayLike<number>, limit: number): number {
  return prefixLength(ascending.length, (i) => ascending[i] < limit);
}

/** Flags the members of one longest increasing subsequence. Negative values take no part. O(n log n). */
export function longestIncreasing(values: ArrayLike<number>): Uint8Array {
  const tails: number[] = [];
  const tailValues: number[] = [];
  const before = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    if (values[i] < 0) continue;
    const length = countBelow(tailValues, values[i]);
    before[i] = length > 0 ? tails[length - 1] : -1;
    tails[length] = i;
    tailValues[length] = values[i];
  }
  const members = new Uint8Array(values.length);
  for (let i = tails.at(-1) ?? -1; i >= 0; i = before[i]) members[i] = 1;
  return members;
}

/** Positions below `length` that are about `gap` apart. The steps are uneven, so that no rhythm in the data misleads. */
export function spread(length: number, gap: number): number[] {
  const positions: number[] = [];
  for (let at = 0, seed = 1; at < length; at += 1 + Math.floor((seed / 65_537) * 2 * gap)) {
    positions.push(at);
    seed = (seed * 75) % 65_537;
  }
  return positions;
}
