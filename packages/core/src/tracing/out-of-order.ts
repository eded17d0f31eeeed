/**
 * The values that a longest ascending run may leave out. Where two runs are as long, such as after a swap of
 * neighbours, either value may be the one at fault, so both are given. O(n log n).
 */
export function outOfOrder<V>(values: readonly V[], compare: (a: V, b: V) => number): V[] {
  const ending = runLengths(values, compare);
  const starting = runLengths([...values].reverse(), (a, b) => compare(b, a)).reverse();
  const longest = ending.reduce((most, length) => Math.max(most, length), 0);
  const isInSome = (i: number): boolean => ending[i] + starting[i] - 1 === longest;
  const rivals = new Int32Array(longest + 1);
  values.forEach((_, i) => isInSome(i) && rivals[ending[i]]++);
  return values.filter((_, i) => !isInSome(i) || rivals[ending[i]] > 1);
}

/** For each value, the length of the longest ascending run that ends with it. */
function runLengths<V>(values: readonly V[], compare: (a: V, b: V) => number): number[] {
  const tails: V[] = [];
  return values.map((value) => {
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(tails[middle], value) <= 0) low = middle + 1;
      else high = middle;
    }
    tails[low] = value;
    return low + 1;
  });
}
