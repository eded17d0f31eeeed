/**
 * 128 random bits as text. `randomUUID` is missing on a page that is not served securely, and all of `crypto` in React
 * Native, where `Math.random` has to do.
 *
 * Cost: O(1).
 * @example
 * const id = randomId();
 */
export function randomId(): string {
  const words =
    globalThis.crypto?.getRandomValues?.(new Uint32Array(4)) ??
    Uint32Array.from({ length: 4 }, () => Math.random() * 2 ** 32);
  return Array.from(words, (word) => word.toString(16).padStart(8, '0')).join('');
}
