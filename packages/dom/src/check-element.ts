/** Mostly this catches a `querySelector` that found nothing. */
export function checkElement(call: string, element: Node): void {
  if (typeof element?.nodeType !== 'number')
    throw new TypeError(`${call}: expected an element, got ${String(element)}`);
}
