import { SourceCache, SourceList } from 'deltaset';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { pick, randomFrom } from './seeded.js';

/** `id` is the key, `v` is mutable and often tied, and `uid` tells any two items apart. */
export interface Item {
  id: number;
  v: number;
  uid: number;
}

const at = (items, n) => items[n % items.length];

/** Each edit is done twice: to a source, and in plain code to its model. */
const listEdits = {
  insert({ source, model }, a, b, world) {
    const [index, item] = [a % (model.length + 1), world.someItem(b)];
    source.insert(index, item);
    model.splice(index, 0, item);
  },
  insertRange({ source, model }, a, b, world) {
    const [index, items] = [a % (model.length + 1), world.someItems(b)];
    source.insertRange(index, items);
    model.splice(index, 0, ...items);
  },
  removeAt({ source, model }, a) {
    if (model.length === 0) return;
    source.removeAt(a % model.length);
    model.splice(a % model.length, 1);
  },
  removeRange({ source, model }, a, b) {
    const index = a % (model.length + 1);
    const count = b % (model.length - index + 1);
    source.removeRange(index, count);
    model.splice(index, count);
  },
  replaceAt({ source, model }, a, b, world) {
    if (model.length > 0) source.replaceAt(a % model.length, (model[a % model.length] = world.someItem(b)));
  },
  move({ source, model }, a, b) {
    if (model.length === 0) return;
    const [from, to] = [a % model.length, b % model.length];
    source.move(from, to);
    model.splice(to, 0, ...model.splice(from, 1));
  },
  removeWhere(list, a) {
    list.source.removeWhere((item) => item.v === a % 6);
    list.model = list.model.filter((item) => item.v !== a % 6);
  },
  editDiff(list, a, b, world) {
    const random = randomFrom(a);
    const kept = [...list.model.filter(() => random(4) > 0), ...world.someItems(b % 4)];
    list.model = kept
      .map((item, i) => [i + random(8), item])
      .sort(([x], [y]) => x - y)
      .map(([, item]) => item);
    list.source.editDiff(list.model);
  },
  refreshAll: ({ source }) => source.refreshAll(),
  clear(list) {
    list.source.clear();
    list.model = [];
  },
};

const cacheEdits = {
  addOrUpdate({ source, model }, a, b, world) {
    const item = world.someItem(b);
    source.addOrUpdate(item);
    model.set(item.id, item);
  },
  replace({ source, model }, a, b, world) {
    if (model.size === 0) return;
    const item = world.newItem(at([...model.keys()], a), b % 6);
    source.addOrUpdate(item);
    model.set(item.id, item);
  },
  addOrUpdateMany({ source, model }, a, b, world) {
    const items = world.someItems(b);
    source.addOrUpdateMany(items);
    for (const item of items) model.set(item.id, item);
  },
  remove({ source, model }, a) {
    const key = model.size > 0 ? at([...model.keys()], a) : a;
    source.remove(key);
    model.delete(key);
  },
  removeWhere({ source, model }, a) {
    source.removeWhere((item) => item.v === a % 6);
    for (const [key, item] of model) if (item.v === a % 6) model.delete(key);
  },
  editDiff(cache, a, b, world) {
    const items = [...[...cache.model.values()].filter((_, i) => (i + a) % 4 > 0), ...world.someItems(b % 4)];
    cache.source.editDiff(items);
    cache.model = new Map(items.map((item) => [item.id, item]));
  },
  refreshAll: ({ source }) => source.refreshAll(),
  clear({ source, model }) {
    source.clear();
    model.clear();
  },
};

/** Runs of neighbours and scattered batches, of sizes on both sides of the bulk paths. */
const batchEdits = {
  list({ source, model }, a, b, world) {
    source.edit(() => {
      for (const index of world.somePositions(model.length, a, b)) {
        if (b % 4 > 0) source.replaceAt(index, (model[index] = world.someItem(b + index)));
        else listEdits.move({ source, model }, index, index * a);
      }
    });
  },
  cache({ source, model }, a, b, world) {
    const keys = [...model.keys()];
    source.edit(() => {
      for (const key of world.somePositions(keys.length, a, b).map((i) => keys[i])) {
        if (b % 4 > 0) source.addOrUpdate(model.set(key, world.newItem(key, (b + key) % 6)).get(key));
        else if (model.delete(key)) source.remove(key);
      }
    });
  },
};

/** Single changes are the commonest, and edits that empty a source the rarest. */
const weighted = (edits, common) => [...Object.values(edits), ...common, ...common, ...common];
const LIST_EDITS = weighted(listEdits, [listEdits.insert, listEdits.replaceAt, listEdits.move]);
const CACHE_EDITS = weighted(cacheEdits, [cacheEdits.addOrUpdate, cacheEdits.replace]);

export const edit = fc.record({
  type: fc.noBias(fc.constantFrom('source', 'source', 'source', 'source', 'mutate', 'control')),
  target: pick,
  which: pick,
  a: pick,
  b: pick,
});

/** Two lists, two caches and two controls, each beside its plain model. */
export class World {
  private readonly pool: Item[] = [];
  private readonly random;
  readonly controls = [new BehaviorSubject(1), new BehaviorSubject(2)];
  readonly sources;

  /** @param size About how many items a source starts with, if it is to be large. */
  constructor(
    seed: number,
    private readonly size = 0,
  ) {
    this.random = randomFrom(seed);
    this.sources = ['list', 'cache', 'list', 'cache'].map((kind) => {
      const items = size ? this.manyItems(size / 2 + this.random(size)) : this.someItems(this.random(1000));
      return kind === 'list'
        ? { kind, source: new SourceList(items), model: items }
        : {
            kind,
            source: new SourceCache((item: Item) => item.id, items),
            model: new Map(items.map((x) => [x.id, x])),
          };
    });
  }

  newItem(id: number, v: number): Item {
    const item = { id, v, uid: this.pool.length };
    this.pool.push(item);
    return item;
  }

  /** Often an item that exists already, which makes duplicates within and across sources. */
  someItem(n: number): Item {
    const reuse = this.pool.length > 0 && n % 3 === 0;
    return reuse
      ? at(this.pool, this.random(1000 + 8 * this.size))
      : this.newItem(this.random(4 * this.size || (n % 5 ? 12 : 90)), this.random(6));
  }

  /** Mostly a few; at times enough for bulk paths, or for trees of several leaves. */
  someItems(n: number): Item[] {
    const count = n % 20 === 19 ? 70 + (n % 90) : n % 4 === 3 ? n % 30 : n % 6;
    return this.manyItems(this.size && n % 10 === 7 ? this.random(this.size) : count);
  }

  somePositions(length: number, a: number, b: number): number[] {
    const count = Math.min(
      length,
      [2, 8, 9, 16, 17, 100, length >> 3, (length >> 3) + 1, length >> 1][a % 9],
    );
    const start = b % 3 ? this.random(length - count + 1) : 0;
    return Array.from({ length: count }, (_, i) => (b % 2 ? start + i : this.random(length)));
  }

  /** Call it inside a transaction: a mutation touches several sources. */
  apply({ type, target, which, a, b }) {
    if (type === 'control') return at(this.controls, target).next(a);
    const entry = at(this.sources, target);
    if (this.size) {
      if (type === 'source' && which % 3 === 0) return batchEdits[entry.kind](entry, a, b, this);
      // Positions reach over the whole of a large source.
      a *= 7;
    }
    if (type === 'source')
      return at(entry.kind === 'list' ? LIST_EDITS : CACHE_EDITS, which)(entry, a, b, this);
    const held = [...entry.model.values()];
    for (let i = 0; held.length > 0 && i <= (which % 8 === 0 ? 20 : which % 3); i++) {
      this.mutate(at(held, a + i * 7), (b + i) % 6);
    }
  }

  /** Returns a function that puts the models back. */
  save() {
    const models = this.sources.map(({ kind, model }) => (kind === 'list' ? [...model] : new Map(model)));
    return () => this.sources.forEach((entry, i) => (entry.model = models[i]));
  }

  private manyItems(length: number): Item[] {
    return Array.from({ length }, () => this.someItem(this.random(1000)));
  }

  private mutate(item: Item, v: number) {
    item.v = v;
    for (const { kind, source, model } of this.sources) {
      if (kind === 'list') model.forEach((held, index) => held === item && source.refreshAt(index));
      else if (model.get(item.id) === item) source.refresh(item.id);
    }
  }
}
