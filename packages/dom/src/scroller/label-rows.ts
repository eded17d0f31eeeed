import { depthOf, isExpanded } from './options.js';

/** Gives the rendered rows their ARIA attributes. @param itemAt For a treegrid: reads a rendered row. */
export function labelRows(
  viewport: HTMLElement,
  nodes: readonly HTMLElement[],
  { offset, total, active }: { offset: number; total: number; active: number },
  itemAt: ((index: number) => unknown) | undefined,
): void {
  nodes.forEach((node, i) => {
    if (!node.hasAttribute('role')) node.setAttribute('role', 'row');
    setAttribute(node, 'aria-rowindex', offset + i + 1);
    node.toggleAttribute('data-active', i === active);
    if (!itemAt) return;
    setAttribute(node, 'aria-level', depthOf(itemAt(i)) + 1);
    setAttribute(node, 'aria-expanded', isExpanded(itemAt(i)));
  });
  const id =
    active < 0 ? undefined : (nodes[active].id ||= `deltaset-${Math.random().toString(36).slice(2)}`);
  setAttribute(viewport, 'aria-rowcount', total);
  setAttribute(viewport, 'aria-activedescendant', id);
}

/** Setting an attribute to its own value would still count as a mutation. */
function setAttribute(element: Element, name: string, value: string | number | boolean | undefined): void {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== `${value}`) element.setAttribute(name, `${value}`);
}
