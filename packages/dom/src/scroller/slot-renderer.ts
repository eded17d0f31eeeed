import { type ListChange, diffList } from 'deltaset';
import { type Renderer, RowRenderer } from '../row-renderer.js';
import type { Slot } from './model/surface.js';

/** Keeps one node for each slot in a container. */
export class SlotRenderer<T, N extends Node> {
  private readonly rows: RowRenderer<T, N>;
  private slots: readonly Slot<T>[] = [];

  constructor(container: ParentNode, renderer: Renderer<T, N>) {
    this.rows = new RowRenderer(container, renderer);
  }

  get nodes(): N[] {
    return this.rows.nodes;
  }

  render(slots: readonly Slot<T>[]): void {
    if (slots === this.slots) return;
    const { changes } = diffList(this.slots, slots, { keyOf: ({ id }) => id });
    this.slots = slots;
    this.rows.apply({ kind: 'list', initial: false, changes: changes.map(ofItems) });
  }

  clear(): void {
    this.rows.clear();
  }
}

function ofItems<T>(change: ListChange<Slot<T>>): ListChange<T> {
  if ('items' in change) return { ...change, items: change.items.map(({ item }) => item) };
  const { item } = change.item;
  return change.reason === 'replace'
    ? { ...change, item, previous: change.previous.item }
    : { ...change, item };
}
