type MovingParent = ParentNode & { moveBefore?(node: Node, before: Node | null): void };

/** Moves a child, with `moveBefore` where there is one: that keeps its focus, animations and frames. */
export function moveNode(parent: MovingParent, node: Node, before: Node | null): void {
  if (node.nextSibling === before) return;
  if (parent.moveBefore && parent.isConnected) parent.moveBefore(node, before);
  else parent.insertBefore(node, before);
}

/**
 * Notes the focus and the selection inside a container, and returns a function that puts them back.
 * `insertBefore` loses both, and `moveBefore` the selection.
 */
export function rememberFocus(container: ParentNode): () => void {
  const root = container.getRootNode() as Partial<DocumentOrShadowRoot>;
  const host = root.activeElement;
  const focused = deepest(host) as HTMLElement | null | undefined;
  const selection = container.ownerDocument?.getSelection();
  const { anchorNode, anchorOffset = 0, focusNode, focusOffset = 0 } = selection ?? {};
  const isInside = (node: Node | null | undefined): node is Node =>
    node !== container && container.contains(node ?? null);
  return () => {
    if (isInside(host) && deepest(root.activeElement) !== focused) focused!.focus({ preventScroll: true });
    // A text field keeps its own selection, which this would override.
    if ((focused && 'selectionStart' in focused) || !isInside(anchorNode) || !isInside(focusNode)) return;
    const lengthOf = (node: Node): number => node.nodeValue?.length ?? node.childNodes.length;
    selection?.setBaseAndExtent(
      anchorNode,
      Math.min(anchorOffset, lengthOf(anchorNode)),
      focusNode,
      Math.min(focusOffset, lengthOf(focusNode)),
    );
  };
}

/** Focus inside a shadow root shows outside as focus on its host. */
function deepest(active: Element | null | undefined): Element | null | undefined {
  while (active?.shadowRoot?.activeElement) active = active.shadowRoot.activeElement;
  return active;
}
