import { Observable } from 'rxjs';

/** Starts tasks in order, while there is room. A task that is unsubscribed is aborted, or never starts. */
export class TaskQueue {
  private readonly waiting = new Set<() => Promise<void>>();
  /** A Set's iterator sees later additions, and unlike a new one need not skip what was deleted. */
  private readonly next = this.waiting.values();

  constructor(private room: number) {}

  run(task: (signal: AbortSignal) => unknown): Observable<unknown> {
    return new Observable((subscriber) => {
      let controller: AbortController | undefined;
      const start = async (): Promise<void> => {
        const { signal } = (controller = new AbortController());
        try {
          const result = await task(signal);
          controller = undefined;
          subscriber.next(result);
          subscriber.complete();
        } catch (error) {
          controller = undefined;
          subscriber.error(error);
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
