import * as rx from 'rxjs';
import { randomFrom } from './seeded.js';

const tied = (n) => (a, b) => (n % 2 ? (a.v % 3) - (b.v % 3) : (b.v >> 2) - (a.v >> 2));
const passes = (n) => (item) => (item.v + n) % (2 + (n % 4)) > 0;
const summary = (id, items) => ({ id, v: items.length, of: items.map((item) => item.id).join() });

/** The order in which one edit's new keys arrive at `addKey` or `group` is not promised, so nothing may depend on it. */
const byId = (d) => d.sortBy((item) => item.id);

/** Operators whose results depend on ties and on the order of arrival. `live` follows the control. */
const STAGES = [
  (d, live) => [d.filter(live(passes))],
  (d, live) => [d.filter(live((n) => passes(n >> 1)))],
  (d, _, n) => [d.filter(passes(n))],
  (d) => [d.transform((item) => ({ id: item.id, v: (item.v * 7) % 11 }))],
  (d, live) => [d.sort(live(tied))],
  (d) => [d.sortBy((item) => item.v % 2)],
  (d, live, n) => [
    d.top(
      live((m) => (m * 3) % 40),
      tied(n),
    ),
  ],
  (d, live) => [
    d.virtualize(
      live((n) => ({ offset: (n * 37) % 300, size: 12 })),
      live((n) => tied(n >> 3)),
    ),
  ],
  (d, live) => [d.removeKey(), d.page(live((n) => ({ page: 1 + (n % 30), size: 9 })))],
  (d) => [d.reverse()],
  (d, _, n) => [d.addKey((item) => (n % 2 ? item.id : item.id % 50)), byId(d)],
  (d) => [d.distinctValues((item) => item.id % 60), d.transform((id) => ({ id, v: id % 7 }))],
  (d) => [d.limitSizeTo(150)],
  (d) => [d.shareChanges()],
  (d) => [d.onItemAdded(() => {})],
  (d) => [d.ignoreReplaces((a, b) => a.id === b.id && a.v === b.v)],
  (d, live) => [d.filterOn((item) => live((n) => passes(n)(item)))],
  (d) => [d.transformMany((item) => (item.v % 3 ? [item] : []))],
  (d, live) => [
    d.group(live((n) => (item) => (item.v + item.id) % (2 + (n % 5)))),
    d.transformOn((group) =>
      group.connect().pipe(
        d.top(3, tied(0)),
        d.toCollection(),
        rx.map((items) => summary(group.key, items)),
      ),
    ),
    byId(d),
  ],
];

/** The content, in order, of one random pipeline after each of some random edits. `between` joins its operators. */
export function trace(d, seed, between = rx.identity) {
  const random = randomFrom(seed);
  const control = new rx.BehaviorSubject(random(100));
  const live = (valueFor) => control.pipe(rx.map((n) => valueFor(n)));
  const ids = [30, 400, 1500][random(3)];
  const item = (id = random(ids)) => ({ id, v: random(12) });
  const items = (count) => Array.from({ length: count }, () => item());
  const isList = random(2) === 0;
  const source = isList
    ? new d.SourceList(items(random(ids)))
    : new d.SourceCache((x) => x.id, items(random(ids)));
  const stages = Array.from({ length: 1 + random(5) }, () => random(STAGES.length));
  const operators = stages.flatMap((stage) => STAGES[stage](d, live, random(100)));
  const states = [];
  let state;
  operators
    .reduce((stream, operator) => stream.pipe(between, operator), source.connect())
    .subscribe({
      next: (changeSet) =>
        (state = d.applyChanges(state ?? (changeSet.kind === 'list' ? [] : new Map()), changeSet)),
      error: (error) => (state = [String(error)]),
    });

  const anIndex = () => random(source.count);
  const edit = () => {
    const choice = random(12);
    if (choice === 0) source.removeWhere(({ v }) => v === 3);
    else if (choice === 1 || source.count === 0)
      source[isList ? 'addRange' : 'addOrUpdateMany'](items(random(ids >> 1)));
    else if (!isList && choice < 5) source.remove(random(ids));
    else if (!isList) source.addOrUpdate(item());
    else if (choice < 4) source.removeAt(anIndex());
    else if (choice < 6) source.insert(anIndex(), item());
    else if (choice < 8) source.move(anIndex(), anIndex());
    else source.replaceAt(anIndex(), item());
  };
  for (let step = 0; step < 30; step++) {
    d.transaction(() => {
      for (let edits = [0, 1, 1, 1, 4][random(5)]; edits > 0; edits--) edit();
      if (random(3) === 0) control.next(random(100));
    });
    states.push(JSON.stringify([...state]));
  }
  return { stages, isList, states };
}
