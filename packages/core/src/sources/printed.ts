/** The method by which Node's console asks an object how to print it. */
export const PRINT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');

export type Printing = [
  depth: number | null,
  options: object,
  inspect: (value: unknown, options: object) => string,
];

/** Those that are being printed, as an item may lead back to its collection. */
const open = /* @__PURE__ */ new Set<object>();

/** Its class, its count, a group's key, and its items. */
export function printed(
  collection: { readonly items: readonly unknown[] },
  ...[depth, options, inspect]: Printing
): string {
  if (open.has(collection)) return '[Circular]';
  const { items, constructor } = collection;
  const print = (value: unknown): string => inspect(value, { ...options, depth });
  open.add(collection);
  try {
    return `${constructor.name}(${items.length}) ${'key' in collection ? `${print(collection.key)} ` : ''}${print(items)}`;
  } finally {
    open.delete(collection);
  }
}
