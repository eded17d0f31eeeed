/**
 * A short-lived list whose memory is kept. A new array for each edit, stored in a long-lived object, costs the
 * garbage collector more than the rest of a small edit does.
 */
export class ReusedList<T> {
  length = 0;
  private cells: (T | undefined)[] = [undefined];

  at(index: number): T {
    return this.cells[index] as T;
  }

  push(value: T): void {
    this.cells[this.length++] = value;
  }

  clear(): void {
    if (this.length > 256) this.cells = [undefined];
    else for (let i = 0; i < this.length; i++) this.cells[i] = undefined;
    this.length = 0;
  }
}
