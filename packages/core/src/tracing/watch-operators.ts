import type { OperatorVertex } from '../propagation/operator-vertex.js';
import type { Probe } from '../propagation/probe.js';
import type { Receiver } from '../propagation/receiver.js';
import { scheduler } from '../propagation/scheduler.js';
import type { Vertex } from '../propagation/vertex.js';
import type { Collection } from '../sources/collection.js';
import { OperatorTrace } from './operator-trace.js';
import { SourceTrace } from './source-trace.js';
import { type Trace, groups, streams } from './trace.js';

class Watching implements Probe {
  readonly listeners = new Set<(trace: Trace) => void>();
  private readonly sources = new WeakMap<object, SourceTrace>();

  started(vertex: Vertex): void {
    this.tell(new OperatorTrace(vertex as OperatorVertex<unknown>));
  }

  connected(outlet: Vertex, source: Collection<unknown, never>): void {
    if ('key' in source) groups.set(outlet, source);
    if (source.publisher.owner?.trace) return;
    const trace = this.sources.get(source) ?? new SourceTrace(source);
    this.sources.set(source, trace);
    trace.add(outlet);
    this.tell(trace);
  }

  subscribed(stream: object, subscriber: Receiver): void {
    streams.set(subscriber, stream);
  }

  private tell(trace: Trace): void {
    for (const listener of this.listeners) listener(trace);
  }
}

/**
 * The hook of `deltaset/inspect`, and no part of the public API. Tells of each operator that is subscribed from now on,
 * and of a source at each subscription to it, until the result is called.
 *
 * Cost: none while no one watches.
 * @example
 * const stop = watchOperators((trace) => traces.add(trace));
 */
export function watchOperators(listener: (trace: Trace) => void): () => void {
  scheduler.probe ??= new Watching();
  const { listeners } = scheduler.probe as Watching;
  listeners.add(listener);
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) scheduler.probe = undefined;
  };
}
