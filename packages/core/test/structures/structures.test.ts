import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LazyOrder } from '../../src/operators/tables/lazy-order.js';
import { Ranking } from '../../src/rows/kept/ranking.js';
import { Referrers } from '../../src/rows/kept/referrers.js';
import { orderOf } from '../../src/rows/kept/order-of.js';
import { Table } from '../../src/rows/kept/table.js';
import { Column, IntColumn } from '../../src/structures/column.js';
import { Heap } from '../../src/structures/heap.js';
import { Keys } from '../../src/structures/keys.js';
import { Members } from '../../src/structures/members.js';
import { RowTree } from '../../src/structures/row-tree.js';
import { pick, randomFrom, seeded } from '../support/seeded.js';
import { WeightedRowTree } from '../../src/structures/weighted-row-tree.js';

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
      const tree = new WeightedRowTree((entry) => weightOf[entry]);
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

  it('takes in and gives up runs that are longer than the rest of it', () => {
    const property = fc.property(pick, (seed) => {
      const [random, tree, model] = [randomFrom(seed), new RowTree(), []];
      let next = 0;
      for (let step = 0; step < 6; step++) {
        const [index, added] = [random(model.length + 1), Array.from({ length: random(300) }, () => next++)];
        tree.insertAll(index, added);
        model.splice(index, 0, ...added);
        const start = random(Math.ceil(model.length / 4));
        const gone = model.splice(start, random(model.length));
        tree.removeRange(start, gone.length);
        expect([tree.slice(), gone.some((row) => tree.has(row))]).toEqual([model, false]);
        expect(model.every((row, i) => tree.indexOf(row) === i)).toBe(true);
      }
    });
    fc.assert(property, seeded(40));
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

  it.each(['upwards', 'downwards'])(
    'is an array again when only its low rows are left, emptied %s',
    (way) => {
      const column = new Kind();
      for (let row = 0; row < 20_000; row++) column.set(row, 1);
      for (let n = 0; n < 19_800; n++) column.set(way === 'upwards' ? 200 + n : 19_999 - n, blank);
      for (let row = 0; row < 200; row++) column.set(row, 2);
      expect([column.count, Array.from(column.array).slice(0, 200)]).toEqual([200, new Array(200).fill(2)]);
    },
  );
});

describe('Keys', () => {
  const SPELLINGS = [
    String,
    (n) => n,
    (n) => `${n}`.padStart(64),
    (n) => `${n}`.padStart(65),
    (n) => `𝒳${n}`,
    (n) => 'x'.repeat(n % 70),
  ];

  it('finds rows as a Map would, while keys of every sort come, change rows and go', () => {
    const property = fc.property(pick, (seed) => {
      const [random, keys, model] = [randomFrom(seed), new Keys(new Members()), new Map()];
      const anyKey = (range) => SPELLINGS[random(SPELLINGS.length)](random(range));
      let rows = 0;
      expect(keys.rowOf('')).toBe(-1);
      for (let phase = 0; phase < 6; phase++) {
        const range = [4, 40, 2000][random(3)];
        for (let step = random(3000); step > 0; step--) {
          const key = anyKey(range);
          const before = model.get(key);
          // A key may get its new row before its old one is let go.
          keys.set(rows, key);
          model.set(key, rows++);
          if (before !== undefined) keys.delete(before);
        }
        const kept = [0, 5, 60][random(3)];
        const gone = [...model.keys()].filter(() => random(100) >= kept);
        for (const key of gone) {
          keys.delete(model.get(key));
          model.delete(key);
        }
        const asked = [...model.keys(), ...gone, anyKey(range)];
        expect(asked.map((key) => keys.rowOf(key))).toEqual(asked.map((key) => model.get(key) ?? -1));
        expect(keys.byText?.cells.length ?? 0).toBeLessThanOrEqual(16 * model.size + 16);
      }
    });
    fc.assert(property, seeded(30));
  });

  it('tells apart text keys whose hashes are equal', () => {
    const [keys, random] = [new Keys(new Members()), randomFrom(1)];
    // Among so many, some thirty pairs share all 32 bits.
    const texts = Array.from({ length: 500_000 }, (_, row) => `${row}-${random(1e6)}`);
    keys.rowOf('');
    texts.forEach((text, row) => keys.set(row, text));
    expect(texts.filter((text, row) => keys.rowOf(text) !== row)).toEqual([]);
  });
});

describe('orderOf', () => {
  const sortRows = (ranking, some) => orderOf(ranking, some).map((i) => some[i]);
  const rankingOf = (items, comparer) => {
    const table = new Table('list');
    for (const item of items) table.insert(undefined, item);
    return Object.assign(new Ranking(), { rows: table.rows, comparer });
  };

  it('sorts any of the rows, given in any order, with ties in order of arrival', () => {
    const property = fc.property(
      fc.array(fc.nat(9), { maxLength: 200, size: 'max' }),
      pick,
      (items, seed) => {
        const random = randomFrom(seed);
        const some = [...items.keys()].filter(() => random(4) > 0);
        const shuffled = some
          .map((row) => [random(1000), row])
          .sort(([a], [b]) => a - b)
          .map(([, row]) => row);
        expect(sortRows(rankingOf(items), shuffled)).toEqual(some);
        expect(
          sortRows(
            rankingOf(items, (a, b) => a - b),
            shuffled,
          ),
        ).toEqual(some.sort((a, b) => items[a] - items[b]));
      },
    );
    fc.assert(property, seeded(100));
  });

  it('compares rows that are in order once each', () => {
    const rows = Array.from({ length: 1000 }, (_, row) => row);
    let calls = 0;
    expect(
      sortRows(
        rankingOf(rows, (a, b) => (calls++, a - b)),
        rows,
      ),
    ).toEqual(rows);
    expect(calls).toBe(999);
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

describe('LazyOrder', () => {
  it('answers as if its runs were sorted, and sorts only those that the answer depends on', () => {
    const property = fc.property(pick, (seed) => {
      const random = randomFrom(seed);
      const [length, size] = [2 + random(12), 120];
      const all = Array.from({ length: size }, (_, row) => row);
      const runOf = (row) => Math.floor(row / length);
      const shuffled = all
        .map((row) => [row, runOf(row) + random(1000) / 1000])
        .sort((a, b) => a[1] - b[1])
        .map(([row]) => row);
      const ask = (question, mostRuns) => {
        const [tree, sorted] = [new RowTree(), new Set()];
        tree.load(shuffled);
        const prepare = (run) => {
          if (sorted.has(run)) return false;
          for (const row of all) if (runOf(row) === run) tree.set(row, row);
          return Boolean(sorted.add(run));
        };
        const answer = question(new LazyOrder(tree, runOf, prepare));
        expect(sorted.size).toBeLessThanOrEqual(mostRuns);
        return answer;
      };
      const [a, b, other] = [random(size), random(size), new RowTree()];
      const shared = all.filter(() => random(4) === 0);
      other.load(shared);
      expect([ask((order) => order.at(a), 1), ask((order) => order.indexOf(a), 1)]).toEqual([a, a]);
      expect(ask((order) => order.slice(a, Math.min(size, a + 2)), 2)).toEqual(all.slice(a, a + 2));
      expect(ask((order) => Math.sign(order.compare(a, b)), Number(runOf(a) === runOf(b)))).toBe(
        Math.sign(a - b),
      );
      expect([-1, shared.findLast((row) => row < a)]).toContain(
        ask((order) => order.sharedBefore(a, other), 2),
      );
    });
    fc.assert(property, seeded(200));
  });
});
