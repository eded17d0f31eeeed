/// <reference lib="esnext.disposable" preserve="true" />

/**
 * Something to clean up: a function, or an object with `Symbol.dispose`, `dispose`, `unsubscribe` or
 * `Symbol.asyncDispose`.
 * @example
 * subscribeMany((item): Teardown => item.changed$.subscribe(save));
 */
export type Teardown =
  (() => void) | Disposable | AsyncDisposable | { dispose(): void } | { unsubscribe(): void } | void;

/** Calls the first of those methods that a value has, if any. An older browser has neither symbol. */
export function dispose(value: unknown): void {
  const methods = value as Partial<Record<symbol | string, () => void>> | null | undefined;
  const name = [Symbol.dispose, 'dispose', 'unsubscribe', Symbol.asyncDispose].find(
    (key) => key && typeof methods?.[key] === 'function',
  );
  if (name) methods![name]!();
}
