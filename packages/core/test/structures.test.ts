import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Referrers } from '../src/rows/referrers.js';
import { Column, IntColumn } from '../src/structures/column.js';
import { Heap } from '../src/structures/heap.js';
import { Members } from '../src/structures/members.js';
import { RowTree } from '../src/structures/row-tree.js';
import { pick, randomFrom, seeded } from './support/seeded.js';

const weightOf = [];

/** Checks balance, fill and every cached figure; returns the subtree's items. */
function checkNode(node, depth, leafDepths) {
  expect(node.children.length).toBeLessThanOrEqual(64);
  if (node.parent) expect(node.children.length).toBeGreaterThanOrEqual(16);
  if (!node.counts) {
    leafDepths.add(depth);
    expect(
      node.children.every(
        (entry, i) => node.leaves.get(entry) === node && node.weights[i] === weightOf[entry],
      ),
    ).toBe(true);
    return node.children;
  }
  return node.children.flatMap((child, slot) => {
    const items = checkNode(child, depth + 1, leafDepths);
    const weight = items.reduce((sum, entry) => sum + weightOf[entry], 0);
    expect(child.parent === node && child.slot === slot && node.firsts[slot] === items[0]).toBe(true);
    expect([node.counts[slot], node.weights[slot]]).toEqual([items.length, weight]);
    return items;
  });
}

describe('RowTree', () => {
  it('stays balanced and equal to an array while it grows to three levels and shrinks to nothing', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const tree = new RowTree((entry) => weightOf[entry]);
      const model = [];
      const fresh = () => weightOf.push(random(4)) - 1;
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
            model.slice(0, i).reduce((sum, entry) => sum + weightOf[entry], 0),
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
            weightOf[model[index]] = random(4);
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
    const tree = new RowTree();
    const valueOf = Array.from({ length: 20_000 }, () => random(5000));
    for (let i = 0; i < 20_000; i++) {
      tree.insertSorted(i, (a, b) => valueOf[a] - valueOf[b]);
      if (i % 3 === 0) tree.removeAt(random(tree.size));
    }
    const values = tree.slice().map((row) => valueOf[row]);
    expect(values).toEqual([...values].sort((a, b) => a - b));
  });
});

describe('Heap', () => {
  it('stays in order when entries whose values were mutated are removed together', () => {
    const property = fc.property(fc.array(fc.tuple(fc.nat(20), fc.boolean()), { size: 'large' }), (cases) => {
      const values = cases.map(([value]) => value);
      const heap = new Heap((a, b) => values[a] - values[b]);
      values.forEach((_, row) => heap.push(row));
      const stale = [...values.keys()].filter((row) => cases[row][1]);
      for (const row of stale) values[row] = 20 - values[row];
      heap.removeAll(stale);
      const pop = (row = heap.peek()) => (heap.remove(row), values[row]);
      const rest = values.filter((_, row) => !cases[row][1]);
      expect(Array.from({ length: heap.size }, () => pop())).toEqual(rest.sort((a, b) => a - b));
    });
    fc.assert(property, seeded(200));
  });
});

describe.each([
  [Column, undefined],
  [IntColumn, 0],
])('%o', (Kind, blank) => {
  it('behaves as a Map as it fills, thins out and empties, in memory that follows its values', () => {
    const property = fc.property(pick, (seed) => {
      const [random, column, model] = [randomFrom(seed), new Kind(), new Map()];
      for (let phase = 0; phase < 8; phase++) {
        const width = [10, 3000, 1_000_000][random(3)];
        for (let step = random(2000); step > 0; step--) {
          const row = random(width);
          column.set(row, step);
          model.set(row, step);
        }
        const kept = [0, 2, 50][random(3)];
        for (const row of [...model.keys()].filter(() => random(100) >= kept)) {
          column.set(row, blank);
          model.delete(row);
          if (column.get(row) !== blank) expect.fail(`row ${row}`);
        }
        expect([column.count, [...model.keys()].map((row) => column.get(row))]).toEqual([
          model.size,
          [...model.values()],
        ]);
        expect(column.array?.length ?? 0).toBeLessThanOrEqual(32 * model.size + 128);
      }
    });
    fc.assert(property, seeded(40));
  });
});

describe('Members', () => {
  it('keeps the order of arrival, and small numbers, under churn', () => {
    const property = fc.property(pick, (seed) => {
      const [random, members, model] = [randomFrom(seed), new Members(), []];
      const size = 1 + random(1500);
      for (let step = 0; step < 30_000; step++) {
        if (model.length === size) members.delete(model.splice(seed % 2 ? 0 : random(size), 1)[0]);
        model.push(members.takeNumber());
        members.add(model.at(-1));
        if (random(5000) === 0) expect([...members.inOrder()]).toEqual(model);
      }
      expect([...members.inOrder()]).toEqual(model);
      expect(members.width).toBeLessThan(2 * size + 32);
    });
    fc.assert(property, seeded(10));
  });
});

describe('Referrers', () => {
  it('gives those who refer to a key in order of arrival, as they come, move and go in long runs', () => {
    const property = fc.property(pick, (seed) => {
      const [random, referrers] = [randomFrom(seed), new Referrers('join')];
      const model = new Map();
      const point = (id, key) => {
        referrers.point(id, key);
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
