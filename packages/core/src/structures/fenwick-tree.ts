/** A fixed row of counters with O(log n) updates and prefix sums. */
export class FenwickTree {
  private readonly sums: Int32Array;

  constructor(size: number) {
    this.sums = new Int32Array(size + 1);
  }

  add(index: number, amount: number): void {
    for (let i = index + 1; i < this.sums.length; i += i & -i) this.sums[i] += amount;
  }

  sumBefore(index: number): number {
    let sum = 0;
    for (let i = index; i > 0; i -= i & -i) sum += this.sums[i];
    return sum;
  }
}
