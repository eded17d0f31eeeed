import type { Vertex } from '../../propagation/vertex.js';
import type { RowId } from '../../structures/column.js';

/** Reads a row's cell in some column. The answer does not matter, but must depend on the cell, or V8 drops the read. */
type Glance = (row: RowId) => boolean;

/** A processor waits for about this many cells at once. */
const MOST = 12;

/**
 * The columns that an edit of a source's row will reach. In a large table each is a wait for memory, and operators
 * would wait one after the other. So the source reads them all as soon as it knows the row, and the waits overlap.
 */
export class Lookahead {
  private readonly glances: Glance[] = [];
  private answers = 0;

  /** For as long as an operator runs. */
  add(vertex: Vertex, glance: Glance): void {
    const { glances } = this;
    if (glances.length === MOST) return;
    glances.push(glance);
    vertex.receiver.add(() => glances.splice(glances.indexOf(glance), 1));
  }

  fetch(row: RowId): void {
    const { glances } = this;
    for (let i = 0; i < glances.length; i++) this.answers ^= +glances[i](row);
  }
}
