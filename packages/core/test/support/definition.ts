import { map } from 'rxjs';

/**
 * A node of a random pipeline is `{ kind, stream, expected, ordered }`. `expected()` computes its content from
 * the models in plain code, as [key, item] pairs. `ordered` is false where the order depends on history.
 * A definition builds a node from `{ a, b, n, control }`: two nodes of one kind, a number, and a control.
 */
export const node = (kind, stream, expected, ordered) => ({
  kind,
  stream,
  expected,
  ordered: kind === 'list' && ordered,
});

export const itemsOf = (input) => input.expected().map(([, item]) => item);
export const unkeyed = (items) => items.map((item) => [undefined, item]);

/** A node of the same kind and order as its input. */
export const like = (input, operators, definition) =>
  node(input.kind, input.stream.pipe(...operators), () => definition(input.expected()), input.ordered);

export const listOf = (input, operators, definition, ordered = true) =>
  node('list', input.stream.pipe(...operators), () => unkeyed(definition(itemsOf(input))), ordered);

export const mapItems = (project) => (pairs) => pairs.map(([key, item]) => [key, project(item)]);
export const keepItems = (test) => (pairs) => pairs.filter(([, item]) => test(item));

/** An argument that is either fixed or follows the control: what to pass, and its value now. */
export function argument({ n, control }, valueFor) {
  return n % 2
    ? [control.pipe(map(valueFor)), () => valueFor(control.value)]
    : [valueFor(n), () => valueFor(n)];
}

export const predicateFor = (n) => (item) => (item.v + (n >> 1)) % (2 + ((n >> 2) % 3)) > 0;

/** Ties are left open only where the input's order settles them. */
export const comparerFor = (input) => (n) => (x, y) =>
  ((n >> 1) % 2 ? x.v - y.v : (y.v % 4) - (x.v % 4)) || (input.ordered ? 0 : x.uid - y.uid);

let derived = 1_000_000;
const memory = new WeakMap();

/** The same object for the same item and label, so that a model and a pipeline agree on identity. */
export function remembered(item, label, make) {
  if (!memory.has(item)) memory.set(item, new Map());
  const made = memory.get(item);
  if (!made.has(label)) made.set(label, make(derived++));
  return made.get(label);
}

/** A wrapper that shows its item's mutations. */
export const liveView = (item) =>
  remembered(item, 'live', (uid) => ({
    id: item.id,
    uid,
    get v() {
      return (item.v + 1) % 6;
    },
  }));

/** A copy, which has to be made again when its item is mutated. */
export const copyOf = (item, v = (item.v * 5) % 6) => remembered(item, v, (uid) => ({ id: item.id, v, uid }));

const holds = { and: (n, of) => n === of, or: (n) => n > 0, xor: (n) => n === 1 };

/** The plain definition of the set operations. */
export function setOperation(operation, inputs) {
  const sets = inputs.map(
    (input) => new Map(input.expected().map(([key, x]) => [input.kind === 'list' ? x : key, x])),
  );
  const result = [];
  for (const key of new Set(sets.flatMap((set) => [...set.keys()]))) {
    const holders = sets.filter((set) => set.has(key));
    const qualifies =
      operation === 'except'
        ? holders.length === 1 && holders[0] === sets[0]
        : holds[operation](holders.length, sets.length);
    if (qualifies) result.push([inputs[0].kind === 'list' ? undefined : key, holders[0].get(key)]);
  }
  return result;
}
