import { transaction } from 'deltaset';
import { BehaviorSubject, type Observable, Subscription } from 'rxjs';

/** A box, so that a value which was changed in place, and comes again, still counts as new. */
export interface Snapshot<V> {
  readonly value: V;
}

/** What a hook shows. `A` is its input, whose new values reach the running stream. */
export interface Plan<V, A = undefined> {
  readonly hook: string;
  /** What the user passed. */
  readonly source: unknown;
  readonly open: (input: Observable<A>) => Observable<V>;
  readonly input: A;
  /** Whether an input says the same as the one before. By default, whether their fields are the same values. */
  readonly isSameInput?: (a: A, b: A) => boolean;
  /** What shows until the stream has a value. */
  readonly fallback: V;
  readonly equals: (a: V, b: V) => boolean;
}

/** React does not tell of a render that it throws away, so one that is not committed by then is taken for such. */
const COMMIT_WITHIN_MS = 1000;

/** One subscription of a hook. It starts during a render, and ends by itself unless a commit claims it. */
export class Run<V, A> {
  snapshot: Snapshot<V>;
  failure: { error: unknown } | undefined = undefined;
  isClaimed = false;
  onChange: (() => void) | undefined = undefined;
  readonly subscription = new Subscription(() => clearTimeout(this.expiry));
  private readonly input: BehaviorSubject<A>;
  private readonly isSameInput: (a: A, b: A) => boolean;
  private readonly expiry: ReturnType<typeof setTimeout>;

  /** @param shown What has been rendered, and is known to be up to date. It is kept unless the stream starts with another. */
  constructor({ open, input, isSameInput = sameFields, fallback, equals }: Plan<V, A>, shown?: Snapshot<V>) {
    this.isSameInput = isSameInput;
    this.input = new BehaviorSubject(input);
    this.snapshot = shown ?? { value: fallback };
    const stream = open(this.input);
    this.expiry = setTimeout(() => this.subscription.unsubscribe(), COMMIT_WITHIN_MS);
    this.subscription.add(
      stream.subscribe({
        next: (value) => {
          this.snapshot = { value };
          this.onChange?.();
        },
        error: (error) => {
          this.failure = { error };
          this.onChange?.();
        },
      }),
    );
    if (shown && equals(shown.value, this.snapshot.value)) this.snapshot = shown;
  }

  /** Whether another render may take it over. */
  get isSpare(): boolean {
    return !this.isClaimed && !this.failure && !this.subscription.closed;
  }

  claim(): void {
    this.isClaimed = true;
    clearTimeout(this.expiry);
  }

  hasInput(input: A): boolean {
    return this.isSameInput(this.input.value, input);
  }

  setInput(input: A): void {
    if (!this.hasInput(input)) transaction(() => this.input.next(input));
  }
}

function sameFields(a: unknown, b: unknown): boolean {
  return sameItems(Object.values(a ?? {}), Object.values(b ?? {}));
}

export function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}
