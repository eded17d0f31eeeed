/** Keeps an object's fields out of `structuredClone` and JSON, for an object that travels beside data but is none. */
export function hideFields(object: object): void {
  for (const name of Object.keys(object)) Object.defineProperty(object, name, { enumerable: false });
}
