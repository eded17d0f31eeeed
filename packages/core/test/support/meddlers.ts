import * as d from 'deltaset';
import { itemsOf } from './definition.js';
import { randomFrom } from './seeded.js';

class Thrown extends Error {}

const byV = (a, b) => a.v - b.v || a.uid - b.uid;
const isRare = (item) => item.uid % 97 === 0;
const uids = (items) =>
  items
    .map(({ uid }) => uid)
    .sort((a, b) => a - b)
    .join(' ');
const all = (items) => items;

/** An operator whose callback calls `meddle`, and the items that it must give. */
const KINDS = [
  (meddle) => [d.filter((x) => (meddle(), isRare(x))), (items) => items.filter(isRare)],
  (meddle) => [d.transform((x) => (meddle(), x)), all],
  (meddle) => [d.sort((a, b) => (meddle(), byV(a, b))), all],
  (meddle) => [d.top(30, (a, b) => (meddle(), byV(a, b))), (items) => items.sort(byV).slice(0, 30)],
  (meddle) => [d.group((x) => (meddle(), x.v % 3)), all],
  (meddle) => [d.group((x) => (meddle(), x.id % 300)), all],
];

/** A view of one node of a pipeline. Of groups, it shows the items of all. */
class Meddler {
  /** At which call from now the callback reads every view, and whether it then throws. */
  fuse = 0;
  throws = false;
  thrown = undefined;
  read = [];

  constructor(
    readonly node,
    kind,
    readAll,
  ) {
    const meddle = () => {
      if (--this.fuse !== 0) return;
      readAll();
      if (this.throws) throw (this.thrown = new Thrown());
    };
    const [operator, plain] = kind(meddle);
    this.view = d.asObservableList(node.stream.pipe(operator, d.removeKey()));
    this.view.connect().subscribe({ error: () => {} });
    this.expected = () => uids(plain(itemsOf(node)));
  }

  /** Each part is whole: the view, or each of its groups. */
  get parts() {
    const { items } = this.view;
    return items[0]?.connect
      ? new Map(items.map((group) => [group, group.items]))
      : new Map([[this.view, items]]);
  }
}

/**
 * Views beside a random pipeline, whose callbacks read all of them, or throw, in the midst of an edit. What is read
 * must be as it was before the edit or as it is after, and a view that fails must stay as it was.
 */
export class Meddlers {
  constructor(
    private readonly nodes,
    seed,
  ) {
    this.random = randomFrom(seed);
    this.all = [0, 1, 2].map(() => this.create());
  }

  beforeStep(isArmed) {
    for (const meddler of this.all) {
      meddler.before = meddler.parts;
      meddler.read = [];
      meddler.fuse = isArmed ? 1 + this.random([2, 12, 200][this.random(3)]) : 0;
      meddler.throws = this.random(3) === 0;
    }
  }

  afterStep() {
    this.all = this.all.map((meddler) => {
      const { view, thrown, before, parts } = meddler;
      const shown = (map) => uids([...map.values()].flat());
      meddler.fuse = 0;
      if (view.error !== thrown) throw view.error ?? new Error('An error of a callback was lost');
      if (shown(parts) !== (thrown ? shown(before) : meddler.expected()))
        throw new Error(`A view of ${meddler.node.name} is wrong`);
      for (const [part, items] of meddler.read) {
        if (![before.get(part) ?? [], part.items].some((whole) => uids(whole) === uids(items)))
          throw new Error(`A view of ${meddler.node.name} showed half of an edit`);
      }
      return thrown ? this.create() : meddler;
    });
  }

  private create() {
    const readAll = () => this.all.forEach((meddler) => meddler.read.push(...meddler.parts));
    return new Meddler(this.nodes[this.random(this.nodes.length)], KINDS[this.random(KINDS.length)], readAll);
  }
}
