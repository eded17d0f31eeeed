const KEPT_CLASSES =
  /^(Date|RegExp|Blob|File|ArrayBuffer|DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;
/** Deeper than this, a value is taken for a cycle, which a structured clone keeps. */
const MOST_DEPTH = 32;

/**
 * Says where a value holds something that would not come back as it went in, and what that is. A structured clone refuses a
 * function, but turns an instance of a class into a plain object without a word.
 */
export function faultIn(value: unknown, path?: object[]): string | undefined {
  if (typeof value === 'function' || typeof value === 'symbol') return ` is a ${typeof value}`;
  if (typeof value !== 'object' || value === null || path?.includes(value) || path?.length === MOST_DEPTH)
    return undefined;
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain =
    prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
  if (!isPlain && !Array.isArray(value)) {
    const tag = Object.prototype.toString.call(value).slice(8, -1);
    if (tag === 'Map' || tag === 'Set')
      return faultIn([...(value as Set<unknown>)], [...(path ?? []), value]);
    return KEPT_CLASSES.test(tag) ? undefined : ` is an instance of ${value.constructor?.name}`;
  }
  for (const name in value) {
    const part = (value as Record<string, unknown>)[name];
    if (typeof part === 'string' || typeof part === 'number') continue;
    const fault = faultIn(part, [...(path ?? []), value]);
    if (fault) return `.${name}${fault}`;
  }
  return undefined;
}
