import type { Explanation } from './inspector.js';
import { reasonOf } from './reasons.js';
import { textOf } from './text.js';
import type { Entry, Trace } from './traces.js';

/** The row as a node gives it. If that is a group, `member` is the row in it. */
interface Found {
  readonly entry: Entry;
  readonly member?: Entry | undefined;
}

interface Stopped {
  readonly at: Trace;
  readonly entry: Entry;
  /** It is in another group than the one that this path reads. Any other cause says more. */
  readonly isElsewhere?: boolean;
}

type Fate = Found | Stopped | undefined;

const isStopped = (fate: Fate): fate is Stopped => fate !== undefined && 'at' in fate;
const isSame = (a: unknown, b: unknown): boolean => a === b || Object.is(a, b);

/** Their keys say nothing of their input's. */
const REKEYING = /^(group|distinctValues|addKey|changeKey|transformMany|(index\.)?countBy)/;

function inputsOf(traces: Set<Trace>): Map<Trace, Trace[]> {
  const inputs = new Map<Trace, Trace[]>(Array.from(traces, (trace) => [trace, []]));
  for (const trace of traces)
    for (const consumer of new Set(trace.consumers)) inputs.get(consumer)?.push(trace);
  return inputs;
}

/** The key that reads as this text, among the rows that feed a node. For want of one, the text itself. */
export function keyWrittenAs(traces: Set<Trace>, end: Trace, text: string): unknown {
  for (const trace of inOrder(end, inputsOf(traces))) {
    for (const { key, item } of trace.entries()) {
      const name = key ?? item;
      if (Object(name) !== name && String(name) === text) return name;
    }
  }
  return text;
}

/** @param view What the user has named the end by, if anything. */
export function explain(traces: Set<Trace>, end: Trace, key: unknown, view: object = {}): Explanation {
  const inputs = inputsOf(traces);
  const fates = new Map<Trace, Fate>();
  const upstream = inOrder(end, inputs);
  for (const trace of upstream) {
    // A value that controls an operator, such as a count, is no way for a row to get there.
    const above = inputs.get(trace)!.filter((input) => input.rows !== undefined || trace.rows === undefined);
    fates.set(
      trace,
      fateAt(
        trace,
        above.map((input) => [input, fates.get(input)]),
        key,
      ),
    );
  }

  let fate = fates.get(end);
  if (!isStopped(fate) && fate?.member && 'key' in view && !isSame(view.key, fate.entry.key))
    fate = { at: end, entry: fate.entry, isElsewhere: true };
  const subject = `The row ${textOf(key)}`;
  if (!fate) {
    const { name, label = name } = upstream[0];
    return {
      shown: false,
      stoppedAt: name,
      text: `${subject} is not in ${label}.${hintFor(upstream[0], key)}`,
    };
  }
  if (!isStopped(fate))
    return { shown: true, stoppedAt: undefined, text: `${subject} reaches ${end.label ?? end.name}.` };
  const { at, entry, isElsewhere } = fate;
  const reason = isElsewhere ? `it is in the group ${textOf(entry.key)}` : reasonOf(at, entry);
  return { shown: false, stoppedAt: at.name, text: `${subject} stops at ${at.name}: ${reason}.` };
}

/** @param call Names the caller in errors. */
export function endOf(call: string, traces: Set<Trace>, view: object): Trace {
  const newestFirst = [...traces].reverse();
  if (Object(view) !== view)
    throw new TypeError(`${call}: expected a view, a stream or a subscription, got ${textOf(view)}`);
  // A stream that ends with operators of RxJS knows the one before as its source. A collection may be its own.
  const chain = new Set<{ source?: object }>([view]);
  for (const link of chain) {
    const end = newestFirst.find((trace) => trace.isEndOf(link));
    if (end) return end;
    if (link.source) chain.add(link.source);
  }
  const { error } = view as { error?: unknown };
  if (error instanceof Error)
    throw new Error(`${call}: the view has stopped: ${error.message}`, { cause: error });
  throw new Error(
    `${call}: the view is not watched. Subscribe to it after inspect(), and ask while it runs; for a stream made by defer, pass its subscription`,
  );
}

/** All that feeds the end, each after its inputs. A pipeline may be too long for recursion. */
function inOrder(end: Trace, inputs: Map<Trace, Trace[]>): Trace[] {
  const [done, path] = [new Set<Trace>(), [{ trace: end, next: 0 }]];
  while (path.length > 0) {
    const step = path.at(-1)!;
    const input = inputs.get(step.trace)![step.next++];
    if (!input) done.add(path.pop()!.trace);
    else if (!done.has(input)) path.push({ trace: input, next: 0 });
  }
  return [...done];
}

function fateAt(trace: Trace, above: [Trace, Fate][], key: unknown): Fate {
  const stops = above.flatMap(([, fate]) => (isStopped(fate) ? fate : []));
  const [certain, likely]: Stopped[][] = [[], []];
  for (const [input, fate] of above) {
    if (!fate || isStopped(fate)) continue;
    const { entry, member } = fate;
    const taken = member && trace.takes(member) ? { entry: member } : fate;
    if (member && taken === fate && trace.takes(entry) === false) {
      stops.push({ at: input, entry, isElsewhere: true });
      continue;
    }
    const followed = trace.rows === undefined ? taken.entry : trace.follow(taken.entry);
    const found =
      followed === undefined
        ? (match(trace, taken) ?? (member && match(trace, { entry: member })))
        : followed && { ...taken, entry: followed };
    if (found) return found;
    (followed === null ? certain : likely).push({ at: trace, entry: taken.entry });
  }
  const stop = certain[0] ?? stops.find(({ isElsewhere }) => !isElsewhere) ?? likely[0] ?? stops[0];
  // The row may have its start here. A key does not show that if a row above has the same, nor does a number or a text
  // that another row was merely turned into.
  const makesRows = above.length === 0 || REKEYING.test(trace.name);
  const isWanted = (it: Entry): boolean =>
    (isSame(it.item, key) && (Object(key) === key || (makesRows && !stop))) ||
    (!stop && key !== undefined && isSame(it.key, key));
  const entry = trace.entries().find(isWanted);
  return entry ? { entry } : stop;
}

/** Among rows of the operator's own: the item itself, a row that wraps it, a group that has it, or its key. */
function match(trace: Trace, { entry: wanted, member }: Found): Found | undefined {
  const keepsKeys = wanted.key !== undefined && !REKEYING.test(trace.name);
  for (const entry of trace.entries()) {
    const { item, items } = (Object(entry.item) === entry.item ? entry.item : {}) as {
      item?: unknown;
      items?: unknown;
    };
    if (trace.name.startsWith('group') && Array.isArray(items)) {
      if (items.includes(wanted.item)) return { entry, member: wanted };
    } else if (
      isSame(entry.item, wanted.item) ||
      isSame(item, wanted.item) ||
      (keepsKeys && isSame(entry.key, wanted.key))
    ) {
      return { entry, member };
    }
  }
  return undefined;
}

function hintFor(source: Trace, key: unknown): string {
  const entries = source.entries();
  if (entries.length > 0 && entries[0].key === undefined) return ' A list has no keys: pass the item itself.';
  const alike =
    Object(key) === key
      ? undefined
      : entries.find((entry) => textOf(entry.key).replace(/^"|"$|n$/g, '') === String(key));
  return alike ? ` It has the key ${textOf(alike.key)}, of another type.` : '';
}
