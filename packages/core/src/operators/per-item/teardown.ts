/// <reference lib="esnext.disposable" preserve="true" />

/**
 * Something to clean up: a function, or an object with `Symbol.dispose`, `dispose` or `unsubscribe`.
 * @example
 * subscribeMany((item): Teardown => item.changed$.subscribe(save));
 */
export type Teardown = (() => void) | Disposable | { dispose(): void } | { unsubscribe(): void } | void;

/** Calls the first of the three methods that a value has, if any. */
export function dispose(value: unknown): void {
  const methods = value as Partial<Record<symbol | string, () => void>> | null | undefined;
  const name = [Symbol.dispose, 'dispose', 'unsubscribe'].find((key) => typeof methods?.[key] === 'function');
  if (name) methods![name]!();
}
