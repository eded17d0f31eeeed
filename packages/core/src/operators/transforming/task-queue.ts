import { Observable } from 'rxjs';
import { transaction } from '../../propagation/transaction.js';

/** Starts tasks in order, while there is room. A task that is unsubscribed is aborted, or never starts. */
export class TaskQueue {
  private readonly waiting = new Set<() => Promise<void>>();
  /** A Set's iterator sees later additions, and unlike a new one need not skip what was deleted. */
  private readonly next = this.waiting.values();

  private readonly results: (() => void)[] = [];
  private readonly failures: (() => void)[] = [];

  constructor(private room: number) {}

  run(task: (signal: AbortSignal) => unknown): Observable<unknown> {
    return new Observable((subscriber) => {
      let controller: AbortController | undefined;
      const start = async (): Promise<void> => {
        const { signal } = (controller = new AbortController());
        try {
          const result = await task(signal);
          controller = undefined;
          this.land(this.results, () => (subscriber.next(result), subscriber.complete()));
        } catch (error) {
          controller = undefined;
          this.land(this.failures, () => subscriber.error(error));
        }
      };
      subscriber.add(() => {
        this.waiting.delete(start);
        controller?.abort();
      });
      this.waiting.add(start);
      this.fill();
    });
  }

  /** Tasks that settle in one turn of the microtask queue land as one edit, and then their failures do. */
  private land(landings: (() => void)[], landing: () => void): void {
    landings.push(landing);
    if (this.results.length + this.failures.length > 1) return;
    void Promise.resolve().then(() => {
      const [results, failures] = [this.results.splice(0), this.failures.splice(0)];
      for (const each of [results, failures]) transaction(() => each.forEach((tell) => tell()));
    });
  }

  private fill(): void {
    while (this.room > 0 && this.waiting.size > 0) {
      const start = this.next.next().value!;
      this.waiting.delete(start);
      this.room--;
      void start().finally(() => {
        this.room++;
        this.fill();
      });
    }
  }
}
