import type { MonoTypeOperatorFunction } from 'rxjs';
import { describe } from '../changes/arguments.js';
import type { ListChangeSet } from '../changes/change-set.js';

/** The key under which a `Writes` holds its `withWrites`, so that only a program that makes writes bundles that operator. It is a registered symbol, so that the ESM and the CommonJS build agree on it. */
export const OVERLAY = /* @__PURE__ */ Symbol.for('deltaset.overlay.1');

export function overlayOf<T>(call: string, writes: unknown): MonoTypeOperatorFunction<ListChangeSet<T>> {
  const overlay: MonoTypeOperatorFunction<ListChangeSet<T>> | undefined = Reflect.get(
    Object(writes),
    OVERLAY,
  );
  if (overlay) return overlay;
  throw new TypeError(`${call}: expected what createWrites gives as the writes, got ${describe(writes)}`);
}
