import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Referrers } from '../src/operators/base/referrers.js';
import { EntryTree } from '../src/structures/entry-tree.js';
import { Heap } from '../src/structures/heap.js';
import { KeyMap } from '../src/structures/key-map.js';
import { PairTable } from '../src/structures/pair-table.js';
import { pick, randomFrom, seeded } from './support/seeded.js';

/** Checks balance, fill and every cached figure; returns the subtree's items. */
function checkNode(node, depth, leafDepths) {
  expect(node.children.length).toBeLessThanOrEqual(64);
  if (node.parent) expect(node.children.length).toBeGreaterThanOrEqual(16);
  if (!node.counts) {
    leafDepths.add(depth);
    expect(node.children.every((entry, i) => entry.place === node && node.weights[i] === entry.weight)).toBe(
      true,
    );
    return node.children;
  }
  return node.children.flatMap((child, slot) => {
    const items = checkNode(child, depth + 1, leafDepths);
    const weight = items.reduce((sum, entry) => sum + entry.weight, 0);
    expect(child.parent === node && child.slot === slot && node.firsts[slot] === items[0]).toBe(true);
    expect([node.counts[slot], node.weights[slot]]).toEqual([items.length, weight]);
    return items;
  });
}

describe('EntryTree', () => {
  it('stays balanced and equal to an array while it grows to three levels and shrinks to nothing', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const tree = new EntryTree((entry) => entry.weight);
      const model = [];
      const fresh = () => ({ weight: random(4), place: undefined });
      const verify = () => {
        const depths = new Set();
        const items = checkNode(tree.root, 0, depths);
        expect(items.length === model.length && items.every((entry, i) => entry === model[i])).toBe(true);
        expect(depths.size).toBe(1);
        for (let probe = 0; probe < 20 && model.length > 0; probe++) {
          const [i, j] = [random(model.length), random(model.length)];
          expect(tree.at(i) === model[i]).toBe(true);
          expect(tree.indexOf(model[i])).toBe(i);
          expect(Math.sign(tree.compare(model[i], model[j]))).toBe(Math.sign(i - j));
          expect(tree.weightBefore(model[i])).toBe(
            model.slice(0, i).reduce((sum, entry) => sum + entry.weight, 0),
          );
        }
      };
      for (const growing of [true, false]) {
        for (let step = 0; growing ? model.length < 6000 : model.length > 0; step++) {
          const index = [0, model.length - 1, random(model.length)][seed % 3];
          const count = random(400) === 0 ? random(300) : 1;
          if (model.length === 0 || random(10) < (growing ? 7 : 2)) {
            const entries = Array.from({ length: count }, fresh);
            tree.insertAll(Math.max(0, index), entries);
            model.splice(Math.max(0, index), 0, ...entries);
          } else if (random(8) === 0) {
            model[index].weight = random(4);
            tree.reweigh(model[index]);
          } else if (count === 1) {
            tree.remove(model.splice(index, 1)[0]);
          } else {
            tree.removeRange(index, model.splice(index, count).length);
          }
          if (step % 997 === 0) verify();
        }
        verify();
      }
    });
    fc.assert(property, seeded(9));
  });

  it('finds where a value belongs', () => {
    const random = randomFrom(1);
    const tree = new EntryTree();
    const compare = (a, b) => a.value - b.value;
    for (let i = 0; i < 20_000; i++) {
      const entry = { value: random(5000), place: undefined };
      tree.insert(tree.search(entry, compare), entry);
      if (i % 3 === 0) tree.removeAt(random(tree.size));
    }
    const values = tree.slice().map(({ value }) => value);
    expect(values).toEqual([...values].sort((a, b) => a - b));
  });
});

describe('Heap', () => {
  it('stays in order when entries whose values were mutated are removed together', () => {
    const property = fc.property(fc.array(fc.tuple(fc.nat(20), fc.boolean()), { size: 'large' }), (cases) => {
      const heap = new Heap((a, b) => a.value - b.value);
      const entries = cases.map(([value, stale]) => ({ value, stale, place: undefined }));
      heap.load([...entries]);
      const stale = entries.filter((entry) => entry.stale);
      for (const entry of stale) entry.value = 20 - entry.value;
      heap.removeAll(stale);
      const rest = entries.filter((entry) => !entry.stale).map(({ value }) => value);
      expect(Array.from({ length: heap.size }, () => heap.pop().value)).toEqual(rest.sort((a, b) => a - b));
    });
    fc.assert(property, seeded(200));
  });
});

const keysFor = {
  'counting up': (step) => step - 7,
  few: (_, random) => random(40),
  strided: (_, random) => (random(500) - 250) * 2 ** 22,
  mixed: (step, random) =>
    step > 900 ? ['1', 1.5, NaN, 2 ** 31, null, undefined, -0][random(7)] : random(300),
};

describe('KeyMap', () => {
  it.each(Object.keys(keysFor))('behaves as a Map, order included, with keys that are %s', (style) => {
    const property = fc.property(pick, (seed) => {
      const [random, map, model] = [randomFrom(seed), new KeyMap(), new Map()];
      for (let step = 0; step < 2000; step++) {
        if (step % 500 === 0) map.reserve([0, 10, 5000][seed % 3]);
        const key = keysFor[style](step, random);
        const other = keysFor[style](random(step + 3), random);
        for (const target of [map, model]) {
          if (step < 1200) target.set(key, step % 9 ? step : undefined);
          if (step % 3 === 0 || step > 1200) target.delete(other);
          if (step === 1500 + seed) [...model.keys()].slice(5).forEach((held) => target.delete(held));
        }
        if (map.get(other) !== model.get(other) || map.has(key) !== model.has(key) || map.size !== model.size)
          expect.fail(`step ${step}`);
        if (step % 200 === 199) expect(map.map((value, held) => [held, value])).toEqual([...model]);
      }
    });
    fc.assert(property, seeded(30));
  });
});

describe('PairTable', () => {
  it.each(Object.keys(keysFor))(
    'behaves as a Map as it grows and empties, with keys that are %s',
    (style) => {
      const property = fc.property(pick, (seed) => {
        const [random, table, model] = [randomFrom(seed), new PairTable(), new Map()];
        const read = (key) => (table.seek(key) ? [table.first, table.second] : undefined);
        const remove = (key) => {
          if (table.seek(key) !== model.delete(key)) expect.fail(`key ${key}`);
          if (table.seek(key)) table.delete();
        };
        for (let step = 0; step < 1200; step++) {
          const [key, pair] = [keysFor[style](step, random), [step % 9 ? step : undefined, -step]];
          table.seek(key);
          table.put(...pair);
          model.set(key, pair);
          if (step % 3 === 0) remove(keysFor[style](random(step + 3), random));
          if (step % 300 === 299) [...model.keys()].filter(() => random(20) > 0).forEach(remove);
          if (step % 100 === 99)
            expect([table.size, [...model.keys()].map(read)]).toEqual([model.size, [...model.values()]]);
        }
      });
      fc.assert(property, seeded(30));
    },
  );
});

describe('Referrers', () => {
  it('gives those who refer to a key in order of arrival, as they come, move and go in long runs', () => {
    const property = fc.property(pick, (seed) => {
      const [random, referrers] = [randomFrom(seed), new Referrers('join')];
      const [referrals, model] = [[], new Map()];
      const point = (id, key) => {
        referrals[id] = referrers.point(id, referrals[id], key);
        if (model.get(id) !== key) model.delete(id);
        model.set(id, key);
      };
      for (let step = 0; step < 40; step++) {
        const [start, key] = [random(300), ['a', 'b', null][random(3)]];
        for (let id = start, end = start + random(150); id < end; id++) point(id, key);
        for (const key of ['a', 'b']) {
          const expected = [...model.keys()].filter((id) => model.get(id) === key);
          expect([referrers.of(key), referrers.has(key)]).toEqual([expected, expected.length > 0]);
        }
      }
      for (const id of [...model.keys()]) point(id, undefined);
      expect(['a', 'b', null].some((key) => referrers.has(key))).toBe(false);
    });
    fc.assert(property, seeded(30));
  });
});
