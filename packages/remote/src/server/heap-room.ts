import { Refusal } from './refusal.js';

/** A connection may have this many rows however full the heap is. */
const ALWAYS_ROOM = 50_000;
/** The heap is not checked when a view grows by fewer rows than this. */
const NOTABLE = 100;
/** What a narrow row takes until it is sent: its snapshot, its text and its place in the backlog. */
const BYTES_A_ROW = 400;
/** V8's heap limit includes the young generation, and V8 runs out of memory before the rest is completely full. */
const YOUNG_BYTES = 48 * 2 ** 20;
const USABLE = 0.8;

/** Refuses rows for which the heap may have no room, so that a view fails and not the process. Only Node can tell. */
export function checkRoom(held: number, growth: number): void {
  if (growth < NOTABLE || held + growth <= ALWAYS_ROOM) return;
  const heap = globalThis.process?.getBuiltinModule?.('node:v8')?.getHeapStatistics();
  if (heap && heap.used_heap_size + growth * BYTES_A_ROW > (heap.heap_size_limit - YOUNG_BYTES) * USABLE)
    throw new Refusal(`the server has no memory for ${growth} more rows; ask for a smaller window`);
}
