/** Something that is in one queue at a time. */
export interface Queued<Q> {
  nextInQueue: Q | undefined;
}

/** A queue that gives the lowest height first, and within one height the first to come. Heights are small. */
export class HeightQueue<Q extends Queued<Q>> {
  private readonly heads: (Q | undefined)[] = [undefined];
  private readonly tails: (Q | undefined)[] = [undefined];
  private size = 0;
  /** Nothing waits below this. */
  private floor = 0;

  /** The lowest height at which something waits; Infinity if nothing does. */
  get lowest(): number {
    if (this.size === 0) return Infinity;
    while (this.heads[this.floor] === undefined) this.floor++;
    return this.floor;
  }

  get isEmpty(): boolean {
    return this.size === 0;
  }

  push(entry: Q, height: number): void {
    const { heads, tails } = this;
    while (heads.length <= height) heads[heads.length] = tails[tails.length] = undefined;
    const tail = tails[height];
    if (tail) tail.nextInQueue = entry;
    else heads[height] = entry;
    tails[height] = entry;
    if (this.size++ === 0 || height < this.floor) this.floor = height;
  }

  /** Takes the first that waits at a height where something does. */
  shift(height: number): Q {
    const entry = this.heads[height]!;
    if (!(this.heads[height] = entry.nextInQueue)) this.tails[height] = undefined;
    entry.nextInQueue = undefined;
    this.size--;
    return entry;
  }
}
