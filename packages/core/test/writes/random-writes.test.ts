import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { BehaviorSubject, map } from 'rxjs';
import { expect, it } from 'vitest';
import { underChanges } from '../support/plain-writes.js';
import { randomFrom, seeded } from '../support/seeded.js';

const byId = (rows) => [...rows].sort((a, b) => a.id - b.id);
const byValue = (a, b) => a.v - b.v || a.id - b.id;

/** What comes after it must find its rows, keys and numbers in order. Each has its plain definition. */
const READERS = [
  (stream) => [stream, byId, byId],
  (stream) => [
    stream.pipe(
      d.filter((row) => row.v < 6),
      d.sort(byValue),
    ),
    (rows) => rows.filter((row) => row.v < 6).sort(byValue),
  ],
  (stream) => [stream.pipe(d.top(5, byValue)), (rows) => rows.sort(byValue).slice(0, 5)],
  (stream) => [d.asObservableCache(stream).connect(), byId, byId],
  (stream) => [
    d.createIndex(stream, { v: (row) => row.v }).window({ orderBy: [{ v: 'asc' }], offset: 0, size: 7 }),
    (rows) => rows.sort(byValue).slice(0, 7),
  ],
  (stream) => [
    stream.pipe(
      d.leftJoin(
        stream,
        (row) => row.v,
        (row, other) => ({ id: row.id, v: other?.v }),
      ),
    ),
    (rows) => byId(rows.map(({ id, v }) => ({ id, v: rows.find((row) => row.id === v)?.v }))),
    byId,
  ],
];

async function play(seed, kind, keys) {
  const random = randomFrom(seed);
  const rowOf = (id = random(keys)) => ({ id, v: random(12), w: random(3) });
  const source = new d.SourceCache(
    (row) => row.id,
    Array.from({ length: random(keys) }, () => rowOf()),
  );
  const passing = new BehaviorSubject(3);
  const saves = [];
  const writes = d.createWrites({
    keyOf: (row) => row.id,
    save: (changes) => new Promise((resolve, reject) => saves.push({ changes, resolve, reject })),
    onError() {},
  });
  let confirmed = source.connect().pipe(d.filter(passing.pipe(map((w) => (row) => row.w !== w))));
  if (kind === 'list') confirmed = confirmed.pipe(d.sort(byValue));
  if (seed % 3 === 0) confirmed = confirmed.pipe(map((changeSet) => changeSet));
  const shown = confirmed.pipe(d.withWrites(writes));
  const watchers = [];
  const watch = (reader) => {
    const [stream, definition, normalise = (rows) => rows] =
      kind === 'list' ? [shown, (rows) => rows] : reader(shown);
    watchers.push({ recording: record(stream), definition, normalise });
  };
  const pending = new Set();
  let updates = 0;
  const change = (changes) => {
    const row = rowOf();
    const type = ['add', 'add', 'remove', 'update', 'update'][random(5)];
    // Never the value that shows, which would be no change.
    const fields = { v: random(12) + ++updates / 1000 };
    changes.push({ type, key: row.id, item: row, fields });
    void (type === 'update'
      ? writes.update({ id: row.id, v: NaN }, (draft) => void Object.assign(draft, fields))
      : writes[type](row));
  };
  const expected = () => {
    const rows = source.items.filter((row) => row.w !== passing.value).sort(byValue);
    const all = underChanges(
      rows.map((row) => [row.id, row]),
      [...pending].flat(),
    );
    return kind === 'list' ? rows.flatMap(({ id }) => all.get(id) ?? []) : [...all.values()];
  };
  const edits = [
    () => source.addOrUpdateMany(Array.from({ length: 1 + random(random(8) ? 2 : keys) }, () => rowOf())),
    () => source.removeMany(Array.from({ length: 1 + random(random(8) ? 2 : keys) }, () => random(keys))),
    () => source.refresh(random(keys)),
    () => random(4) || passing.next(random(5)),
    ...Array(3).fill(() => {
      const changes = [];
      pending.add(changes);
      const over = () => pending.delete(changes);
      writes.edit(() => Array.from({ length: 1 + random(3) }, () => change(changes)).length).then(over, over);
    }),
  ];

  READERS.slice(0, kind === 'list' ? 1 : undefined).forEach(watch);
  const plain = (rows) => rows.map(({ id, v, w }) => `${id} ${v} ${w}`);
  for (let step = 0; step < 60; step++) {
    const [style, before] = [random(10), watchers[0].recording.changeSets.length];
    if (style < 5)
      d.transaction(() => Array.from({ length: 1 + random(3) }, () => edits[random(edits.length)]()).length);
    else if (style === 5)
      expect(() => d.transaction(() => (edits[0](), edits[4](), expect.fail('stop')))).toThrow('stop');
    else if (style === 6 && watchers.length < 9) watch(READERS[random(READERS.length)]);
    else
      for (const { resolve, reject } of saves.splice(random(saves.length), 1))
        (random(3) ? resolve : reject)();
    await new Promise((resolve) => setImmediate(resolve));
    expect(watchers[0].recording.changeSets.length - before).toBeLessThanOrEqual(1);
    for (const { recording, definition, normalise } of watchers) {
      if (recording.error) throw recording.error;
      expect(plain(normalise(recording.items))).toEqual(plain(definition(expected())));
    }
    for (const row of watchers[0].recording.items)
      if (!writes.pending.has(row.id)) expect(row).toBe(source.get(row.id));
  }
  while (saves.length > 0) await new Promise((resolve) => setImmediate(resolve, saves.pop().resolve()));
  expect([pending.size, writes.pending.count]).toEqual([0, 0]);
}

it.each(['cache', 'list'])('shows a %s as its confirmed rows under its pending writes', async (kind) => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom(4, 12, 60), (seed, keys) => play(seed, kind, keys)),
    { ...seeded(60), endOnFailure: true },
  );
});
