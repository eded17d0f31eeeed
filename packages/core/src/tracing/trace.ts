// The tracing folder records what the inspector shows: each operator's runs and emissions. Traces exist only while an
// inspector is watching, and never change what an operator emits.
import type { ChangeSet } from '../changes/change-set.js';
import type { Tracer } from '../propagation/probe.js';
import { Ending, type Receiver } from '../propagation/receiver.js';
import type { Vertex } from '../propagation/vertex.js';
import type { Delta } from '../rows/passed/delta.js';
import { Emissions } from './emissions.js';

/** A row as an inspector sees it. In a list it has no key. */
export interface Entry {
  readonly key: unknown;
  readonly item: unknown;
}

/** A source or a running operator, as `watchOperators` shows it. Only its vertices hold it. */
export abstract class Trace implements Pick<Tracer, 'emitted'> {
  /** The time of its own runs, without those that they set off. */
  ms = 0;
  /** How many inspectors watch it. */
  watchers = 0;
  readonly emissions = new Emissions();
  /** What tells it from others of its kind: the name of a store's table, and the latest query of an index's view. */
  label: string | undefined = undefined;
  query: () => unknown = () => undefined;

  abstract readonly name: string;
  abstract readonly runs: number;
  abstract readonly isOpen: boolean;
  /** How many rows it gives; undefined if it gives plain values. */
  abstract readonly rows: number | undefined;

  /** Its rows, or the first few. O(n). */
  abstract entries(most?: number): Entry[];
  /** The items that give its callbacks another answer than they did. */
  abstract stale(): unknown[];
  /** Whether it is the end of a view: a collection, a target of `bind`, a stream or a subscription. */
  abstract isEndOf(view: unknown): boolean;
  /** Stops watching. */
  abstract detach(): void;

  /** The vertices that carry what it gives. */
  protected abstract get outlets(): Vertex[];

  get consumers(): Trace[] {
    return this.outlets.flatMap(({ consumer }) => (consumer?.trace as Trace | undefined) ?? []);
  }

  /** Those of its consumers that read one group, with that group's key. */
  get groupReaders(): [reader: Trace, key: unknown][] {
    return this.outlets.flatMap((outlet) => {
      const [group, reader] = [groups.get(outlet), outlet.consumer?.trace as Trace | undefined];
      return group && reader ? [[reader, group.key]] : [];
    });
  }

  /** Whether an input has this row; undefined if it reads none as rows. */
  takes(_entry: Entry): boolean | undefined {
    return undefined;
  }

  /** What it makes of an input's row: null if it leaves it out, and undefined if its rows are not its input's. */
  follow(_entry: Entry): Entry | null | undefined {
    return undefined;
  }

  /** How many of its input's rows rank before this one, and how many there are, if it ranks them. */
  rankOf(_entry: Entry): { rank: number; total: number } | undefined {
    return undefined;
  }

  /** Why it leaves an item of its input out, if it can tell. */
  whyNot: (item: unknown) => string | undefined = () => undefined;

  emitted(value: unknown): void {
    if (isDelta(value)) this.emissions.noteDelta(value);
    else if (isChangeSet(value)) this.emissions.noteChangeSet(value);
    else if (!(value instanceof Ending)) this.emissions.note('value', 1, value);
  }
}

export interface Held {
  readonly count: number;
  readonly items: readonly unknown[];
  keys?(): unknown[];
}

export function entriesOf(collection: Held, most?: number): Entry[] {
  const keys = collection.keys?.();
  return collection.items.slice(0, most).map((item, i) => ({ key: keys?.[i], item }));
}

/** By its shape, since it may be of the package's other build. */
export const isDelta = (value: unknown): value is Delta<unknown> =>
  typeof (value as Partial<Delta<unknown>> | undefined)?.addRefreshesTo === 'function';

export function isChangeSet(value: unknown): value is ChangeSet {
  const { kind, changes } = (value ?? {}) as Partial<ChangeSet>;
  return (kind === 'list' || kind === 'cache') && Array.isArray(changes) && changes.every(isObject);
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

/** The group that an outlet belongs to, if any. */
export const groups = /* @__PURE__ */ new WeakMap<Vertex, { readonly key: unknown }>();

/** The stream that each RxJS subscriber has subscribed to. */
export const streams = /* @__PURE__ */ new WeakMap<object, object>();

/** Whether a vertex emits into this stream or subscription, perhaps through RxJS operators. */
export function leadsTo({ receiver }: Vertex, view: unknown): boolean {
  type Link = Receiver & { destination?: Link; stream?: object };
  for (let link: Link | undefined = receiver; link; link = link.destination) {
    if (link === view || link.stream === view || streams.get(link) === view) return true;
  }
  return false;
}
