/** Keeps what a stream of plain values emits, and how it ends. */
export function collect(stream) {
  const result = {
    values: [],
    completed: false,
    error: undefined,
    unsubscribe: () => subscription.unsubscribe(),
  };
  const subscription = stream.subscribe({
    next: (value) => result.values.push(value),
    error: (error) => (result.error = error),
    complete: () => (result.completed = true),
  });
  return result;
}

export const lastChanges = (recording) => recording.changeSets.at(-1).changes;
export const lastReasons = (recording) => lastChanges(recording).map(({ reason }) => reason);

/** Whether the garbage collector takes all the targets. A WeakRef holds on until the current task ends. */
export async function areCollected(references) {
  for (let attempt = 0; attempt < 5 && references.some((reference) => reference.deref()); attempt++) {
    await new Promise((resolve) => setTimeout(resolve));
    globalThis.gc();
  }
  return references.length > 0 && references.every((reference) => !reference.deref());
}

/** How much the heap, typed arrays included, holds for what `build` returns. */
export function bytesHeldBy(build) {
  const used = () => {
    for (let pass = 0; pass < 3; pass++) globalThis.gc();
    return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
  };
  const before = used();
  const kept = [build()];
  const bytes = used() - before;
  kept.pop();
  return bytes;
}
