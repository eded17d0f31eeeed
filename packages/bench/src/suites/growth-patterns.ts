import { type SourceCache, SourceList } from 'deltaset';
import { FEW, type Item } from './growth-cases.js';

export interface Setting {
  source: SourceList<Item> | SourceCache<Item, number>;
  size: number;
  /** The positions, by ascending sort key at the start. */
  lowestFirst: Int32Array;
  random(below: number): number;
  /** A new item for a position, with a random sort key. */
  itemAt(position: number): Item;
}

export interface Pattern {
  /** How many edits, or changes of a batch, a step has. */
  changes: number;
  /** The most steps to take. */
  steps(size: number): number;
  step(setting: Setting, i: number): void;
}

function put({ source }: Setting, item: Item): void {
  if (source instanceof SourceList) source.replaceAt(item.id, item);
  else source.addOrUpdate(item);
}

function takeOutAndBack({ source }: Setting, item: Item): void {
  if (source instanceof SourceList) {
    source.removeAt(item.id);
    source.insert(item.id, item);
  } else {
    source.remove(item.id);
    source.addOrUpdate(item);
  }
}

const many = (size: number): number => Math.min(size, 20_000);

const batches = (changes: number, positionOf: (setting: Setting, n: number) => number): Pattern => ({
  changes,
  steps: many,
  step: (setting, i) =>
    setting.source.edit(() => {
      for (let n = 0; n < changes; n++) put(setting, setting.itemAt(positionOf(setting, i * changes + n)));
    }),
});

/** They run in this order, on one pipeline. Until the last, an item's id is its position. */
export const PATTERNS: Record<string, Pattern> = {
  'The first edits': {
    changes: 2,
    steps: () => 1,
    step(setting) {
      const { source, size, itemAt } = setting;
      put(setting, itemAt(size - 1));
      if (source instanceof SourceList) source.add(itemAt(size + 1));
      else source.addOrUpdate(itemAt(size + 1));
    },
  },
  'The top is drained': {
    changes: 1,
    steps: (size) => size / 20,
    step: (setting, i) => put(setting, { id: setting.lowestFirst[i], v: 1e9 + setting.random(1e6) }),
  },
  'One hot row': {
    changes: 1,
    steps: many,
    step: (setting) => put(setting, setting.itemAt(setting.size / 10)),
  },
  'It comes and goes': {
    changes: 2,
    steps: many,
    step: (setting) => takeOutAndBack(setting, { id: setting.size / 10, v: 6 }),
  },
  'Batches of 2': batches(2, ({ random, size }) => random(size)),
  'Of 10, among a few': batches(10, ({ size }, n) => (n % FEW) * Math.floor(size / FEW)),
  'Of 100': batches(100, ({ random, size }) => random(size)),
  'Random rows': {
    changes: 4,
    steps: many,
    step(setting) {
      const { source, size, random, itemAt } = setting;
      put(setting, itemAt(random(size)));
      takeOutAndBack(setting, itemAt(random(size)));
      if (source instanceof SourceList) source.move(random(size), random(size));
      else put(setting, itemAt(random(size)));
    },
  },
};
