import type { Labels } from './model/surface.js';

const placed = /* @__PURE__ */ new WeakSet<HTMLElement>();

/** Gives the viewport and the window's rows their ARIA attributes. */
export function labelRows(
  viewport: HTMLElement,
  nodes: readonly HTMLElement[],
  { offset, total, active, outline }: Labels,
): void {
  nodes.forEach((node, i) => {
    setAttribute(node, 'aria-rowindex', offset + i + 1);
    node.toggleAttribute('data-active', i === active);
    if (!outline) return;
    const { depth, isExpanded, position, count } = outline[i];
    setAttribute(node, 'aria-level', depth + 1);
    setAttribute(node, 'aria-expanded', isExpanded);
    // If the position among siblings is unknown, these attributes are left for the application to set.
    if (position === undefined && !placed.delete(node)) return;
    if (position !== undefined) placed.add(node);
    setAttribute(node, 'aria-posinset', position === undefined ? undefined : position + 1);
    setAttribute(node, 'aria-setsize', count);
  });
  const id =
    active < 0 ? undefined : (nodes[active].id ||= `deltaset-${Math.random().toString(36).slice(2)}`);
  setAttribute(viewport, 'aria-rowcount', total < 0 ? undefined : total);
  setAttribute(viewport, 'aria-activedescendant', id);
}

/** Setting an attribute to its own value would still count as a mutation. */
function setAttribute(element: Element, name: string, value: string | number | boolean | undefined): void {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== `${value}`) element.setAttribute(name, `${value}`);
}
