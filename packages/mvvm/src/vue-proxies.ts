// Vue's `ref` and `reactive` wrap an object in a Proxy, which has none of its private fields and sees only the sets
// that are made through it. Nothing here imports Vue: its proxies name their targets in `__v_raw`.
interface Wrapped {
  readonly __v_raw?: object;
  readonly __v_isReadonly?: boolean;
  [VERSION]?: number;
}

const VERSION = /* @__PURE__ */ Symbol('version');
const readers = /* @__PURE__ */ new WeakMap<object, Set<Wrapped>>();

/** The object behind any proxies. */
export function rawOf<T>(object: T): T {
  const inner = (object as Wrapped | undefined)?.__v_raw;
  return inner ? rawOf(inner as T) : object;
}

/** `rawOf` for a getter: whoever reads through a proxy comes to depend on the object's version. */
export function readRaw<T extends object>(object: T): T {
  const proxy = object as Wrapped;
  const raw = proxy.__v_raw as T | undefined;
  if (!raw) return object;
  if (proxy.__v_isReadonly) return readRaw(raw);
  if (
    !readers.has(raw) &&
    Reflect.defineProperty(raw, VERSION, { value: 0, writable: true, configurable: true })
  )
    readers.set(raw, new Set());
  readers.get(raw)?.add(proxy);
  void proxy[VERSION];
  return rawOf(raw);
}

/** Tells such readers of a change, wherever it was made. */
export function tellReaders(raw: object): void {
  readers.get(raw)?.forEach((proxy) => (proxy[VERSION] = (raw as Wrapped)[VERSION]! + 1));
}
