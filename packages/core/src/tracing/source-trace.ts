import { isSame } from '../changes/change-set.js';
import type { Tracer } from '../propagation/probe.js';
import { scheduler } from '../propagation/scheduler.js';
import type { Vertex } from '../propagation/vertex.js';
import type { Collection } from '../sources/collection.js';
import type { SourceCache } from '../sources/source-cache.js';
import { type Entry, Trace, entriesOf, leadsTo } from './trace.js';

type Watched = Collection<unknown, never> & Partial<Pick<SourceCache<unknown, unknown>, 'keys' | 'keyOf'>>;

/** A source, or a view or a group whose own operator is not watched. All of its subscriptions share this. */
export class SourceTrace extends Trace {
  readonly name: string;
  runs = 0;
  private readonly open = new Set<Vertex>();
  private wave = -1;

  constructor(private readonly source: Watched) {
    super();
    const { owner } = source.publisher as { owner?: { name?: string } };
    this.name = owner?.name ?? (source.keys ? 'SourceCache' : 'SourceList');
    this.label = Reflect.get(source, Symbol.for('deltaset.label'));
  }

  get isOpen(): boolean {
    return this.open.size > 0;
  }

  get rows(): number {
    return this.source.count;
  }

  protected get outlets(): Vertex[] {
    return [...this.open];
  }

  add(outlet: Vertex): void {
    // An outlet is never run or set up, so it only ever calls `emitted`.
    outlet.trace = this as unknown as Tracer;
    this.open.add(outlet);
    outlet.receiver.add(() => this.open.delete(outlet));
  }

  override emitted(value: unknown): void {
    const isRepeat = (value as { initial?: boolean }).initial ? this.runs > 0 : this.wave === scheduler.wave;
    if (isRepeat) return;
    this.wave = scheduler.wave;
    this.runs++;
    super.emitted(value);
  }

  entries(most?: number): Entry[] {
    return entriesOf(this.source, most);
  }

  stale(): unknown[] {
    const { keyOf } = this.source;
    return keyOf ? this.entries().flatMap(({ key, item }) => (isSame(keyOf(item), key) ? [] : [item])) : [];
  }

  isEndOf(view: unknown): boolean {
    const source = (view as { source?: unknown }).source;
    return [view, source].includes(this.source) || this.outlets.some((outlet) => leadsTo(outlet, view));
  }

  detach(): void {
    for (const outlet of this.open) outlet.trace = undefined;
    this.open.clear();
  }
}
