import type { Observable } from 'rxjs';

/** A box, so that a value which was changed in place, and comes again, still counts as new. */
interface Snapshot<V> {
  readonly value: V;
}

/** A stream as `useSyncExternalStore` wants it. */
export class StreamStore<V> {
  private snapshot: Snapshot<V> | undefined;
  private failure: { error: unknown } | undefined;

  /** @param equals Whether what a new subscription starts with is what has been rendered already. */
  constructor(
    private readonly stream: Observable<V>,
    private readonly fallback: V,
    private readonly equals: (a: V, b: V) => boolean = Object.is,
  ) {}

  readonly subscribe = (onChange: () => void): (() => void) => {
    let starting = true;
    const subscription = this.stream.subscribe({
      next: (value) => {
        if (starting && this.snapshot && this.equals(this.snapshot.value, value)) return;
        this.snapshot = { value };
        onChange();
      },
      error: (error) => {
        this.failure = { error };
        onChange();
      },
    });
    starting = false;
    return () => subscription.unsubscribe();
  };

  /** React may throw a render away, so the first read subscribes only for the synchronous value, and leaves. */
  readonly read = (): Snapshot<V> => {
    if (!this.snapshot && !this.failure) this.subscribe(() => {})();
    if (this.failure) throw this.failure.error;
    return (this.snapshot ??= { value: this.fallback });
  };
}
