import { transaction } from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import fc from 'fast-check';
import { map, skip, take } from 'rxjs';
import { node, unkeyed } from './definition.js';
import { Meddlers } from './meddlers.js';
import { pick } from './seeded.js';
import { World, edit } from './world.js';

const edits = fc.array(edit, { minLength: 1, maxLength: 5 });
const style = fc.noBias(
  fc.constantFrom(
    'one',
    'one',
    'one',
    'many',
    'many',
    'rollback',
    'nested rollback',
    'reentrant',
    'late',
    'suppressed',
  ),
);
export const steps = fc.array(fc.record({ style, edits, n: pick }), { maxLength: 25, size: 'max' });

export const stage = (name) => fc.record({ name, a: pick, b: pick, n: pick });

class Rollback extends Error {}

function attempt(action) {
  try {
    transaction(action);
  } catch (error) {
    if (!(error instanceof Rollback)) throw error;
  }
}

/** Later stages mostly build on recent ones, which makes depth; two inputs with one ancestor make diamonds. */
function build(world, definitions, stages, firstInput, foreign) {
  // Each bit of `foreign` puts an RxJS operator after one node, which turns a direct link into changesets.
  const linked = (subject, i) =>
    (foreign >> i) & 1 ? { ...subject, stream: subject.stream.pipe(map((x) => x)) } : subject;
  const nodes = world.sources.map((entry, i) => {
    const expected = () => (entry.kind === 'list' ? unkeyed(entry.model) : [...entry.model]);
    return linked({ ...node(entry.kind, entry.source.connect(), expected, true), source: entry.source }, i);
  });
  for (const { name, a: i, b: j, n } of stages) {
    const recent = (among, k) => among.at(-1 - (k % (k % 3 ? Math.min(2, among.length) : among.length)));
    const a = firstInput === undefined ? recent(nodes, i) : nodes[firstInput];
    const b = recent(
      nodes.filter(({ kind }) => kind === a.kind),
      j,
    );
    nodes.push(
      linked(
        { ...definitions[name]({ a, b, n, control: world.controls[i % 2], nodes }), name },
        nodes.length,
      ),
    );
  }
  return nodes;
}

function compare({ subject, recording }) {
  if (recording.error) throw recording.error;
  const canonical = (pairs) => {
    const names = pairs.map(([key, item]) => `${key ?? ''}#${item.uid}`);
    return (subject.ordered ? names : names.sort()).join(' ');
  };
  const actual = canonical(subject.kind === 'list' ? unkeyed(recording.items) : [...recording.state]);
  const expected = canonical(subject.expected());
  if (actual !== expected)
    throw new Error(`${subject.name ?? 'source'} holds [${actual}], not [${expected}]`);
}

/** Builds a pipeline, edits its sources, and compares every node with its definition after every step. */
export function runPipeline(
  definitions,
  {
    seed,
    stages,
    steps,
    firstInput = undefined,
    foreign = 0,
    afterStep = undefined,
    size = 0,
    meddles = false,
  },
) {
  const world = new World(seed, size);
  const nodes = build(world, definitions, stages, firstInput, foreign);
  const watchers = [];
  const watch = (subject) =>
    watchers.push({ subject, recording: record(subject.stream.pipe(validateChanges())), seen: 1 });
  // Some nodes start unwatched, so that a share is first subscribed by a switch or a late subscriber.
  nodes.filter((_, i) => i === nodes.length - 1 || (i + seed) % 3 > 0).forEach(watch);
  watchers.forEach(compare);
  const meddlers = meddles ? new Meddlers(nodes, seed) : undefined;

  for (const { style, edits, n } of steps) {
    const applyAll = (list) => list.forEach((one) => world.apply(one));
    // A mutation cannot be rolled back or held back, nor made while its earlier state is being delivered.
    const reversible = edits.filter(({ type }) => type !== 'mutate');
    const failing = () => {
      const restore = world.save();
      attempt(() => {
        applyAll(reversible);
        if (n % 2) watch(nodes[n % nodes.length]);
        throw new Rollback();
      });
      restore();
    };
    let allowed = 1;
    // The other styles have states between the one before and the one after.
    meddlers?.beforeStep(style === 'one' || style === 'many');
    if (style === 'one') {
      if (edits[0].type === 'source') world.apply(edits[0]);
      else transaction(() => world.apply(edits[0]));
    } else if (style === 'many') {
      transaction(() => applyAll(edits));
    } else if (style === 'rollback') {
      failing();
      if (!edits.some(({ type }) => type === 'control')) allowed = 0;
    } else if (style === 'nested rollback') {
      transaction(() => {
        world.apply(edits[0]);
        failing();
        world.apply(edits.at(-1));
      });
    } else if (style === 'late') {
      transaction(() => {
        applyAll(reversible);
        watch(nodes[n % nodes.length]);
        applyAll(reversible.slice(1));
      });
    } else if (style === 'suppressed') {
      const handle = world.sources[n % 4].source.suppressChangeNotifications();
      applyAll(reversible.map((one) => ({ ...one, type: 'source', target: n % 4 })));
      watch(nodes[n % nodes.length]);
      handle.dispose();
    } else {
      allowed = 2;
      let failure;
      const subscription = nodes[n % nodes.length].stream.pipe(skip(1), take(1)).subscribe(() => {
        try {
          // A subscriber that joins during a delivery starts from the whole of the new state.
          watch(nodes.at(-1));
          compare(watchers.at(-1));
          applyAll(reversible);
        } catch (error) {
          failure = error;
        }
      });
      transaction(() => applyAll(edits));
      subscription.unsubscribe();
      if (failure) throw failure;
    }
    for (const watcher of watchers) {
      compare(watcher);
      const count = watcher.recording.changeSets.length - watcher.seen;
      if (count > allowed)
        throw new Error(`${watcher.subject.name} emitted ${count} changesets for one edit`);
      watcher.seen += count;
    }
    meddlers?.afterStep();
    afterStep?.(watchers);
  }
  for (const { source } of world.sources) source.dispose();
  for (const control of world.controls) control.complete();
  const open = watchers.find(({ recording }) => !recording.completed);
  if (open) throw open.recording.error ?? new Error(`${open.subject.name} did not complete with its inputs`);
}
