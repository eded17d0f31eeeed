/** Makes an element. Strings among the children become text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** Writes a node's text only if it differs, and says whether it did. */
export function setText(node: Node, text: string): boolean {
  const differs = node.textContent !== text;
  if (differs) node.textContent = text;
  return differs;
}

export const formatCount = (count: number): string => count.toLocaleString('en-US');
