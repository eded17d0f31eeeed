import * as d from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MOST_PLAIN_ROWS } from '../../../src/operators/grouping/group-content.js';
import { bytesHeldBy } from '../../support/collect.js';
import { randomFrom, seeded } from '../../support/seeded.js';

const range = (length) => Array.from({ length }, (_, n) => n);

it.each(['list', 'cache'])(
  'reads the same from a group of a %s, whenever it grows or is first followed',
  (kind) => {
    const property = fc.property(fc.noBias(fc.nat()), (seed) => {
      const random = randomFrom(seed);
      const source = kind === 'list' ? new d.SourceList() : new d.SourceCache((x) => x.id);
      const groups = d.asObservableCache(source.connect().pipe(d.group((x) => x.g)));
      const followed = new Map();
      const follow = () => {
        const group = groups.get(random(3));
        if (group && !followed.has(group))
          followed.set(group, record(group.connect().pipe(validateChanges())));
      };
      // This runs while the input has changed and the groups have not, or the reverse.
      source
        .connect()
        .pipe(d.filter(() => random(150) || follow()))
        .subscribe();
      const make = () => ({ id: random(4 * MOST_PLAIN_ROWS), g: random(3) });
      const edit = () => {
        const [at, choice] = [random(source.count), source.count > 0 ? random(6) : 0];
        if (kind === 'cache')
          return choice < 5 ? source.addOrUpdate(make()) : source.remove(source.items[at].id);
        if (choice < 3) source.insert(at, make());
        else
          [
            () => source.removeAt(at),
            () => source.replaceAt(at, make()),
            () => source.move(at, random(source.count)),
          ][choice - 3]();
      };
      for (let step = 0; step < 60; step++) {
        source.edit(() => range(1 + random(5)).forEach(edit));
        if (random(40) === 0) follow();
        for (const group of groups) {
          const own = source.items.filter((x) => x.g === group.key);
          expect(kind === 'list' ? group.items : new Set(group.items)).toEqual(
            kind === 'list' ? own : new Set(own),
          );
          if (kind === 'cache') expect([group.get(own[0].id), group.has(-1)]).toEqual([own[0], false]);
          if (followed.has(group))
            expect([followed.get(group).error, followed.get(group).items]).toEqual([undefined, group.items]);
        }
      }
    });
    fc.assert(property, { ...seeded(40), endOnFailure: true });
  },
);

const pair = (order, lines) => ({ order, lines });
it.each([
  ...['innerJoinMany', 'leftJoinMany', 'rightJoinMany', 'fullJoinMany'].map((name) => [
    name,
    600,
    (orders, lines) => orders.pipe(d[name](lines, (line) => line.order, pair)),
  ]),
  ['groupSnapshots', 600, (_, lines) => lines.pipe(d.groupSnapshots((line) => line.order))],
  ['group', 800, (_, lines) => lines.pipe(d.group((line) => line.order))],
])('%s holds at most %i bytes for a parent with 2.5 children', (_, most, build) => {
  const COUNT = 20_000;
  const orders = new d.SourceCache(
    (x) => x.id,
    range(COUNT).map((id) => ({ id })),
  );
  const lines = new d.SourceCache(
    (x) => x.id,
    range(2.5 * COUNT).map((id) => ({ id, order: id % COUNT })),
  );
  expect(bytesHeldBy(() => build(orders.connect(), lines.connect()).subscribe()) / COUNT).toBeLessThan(most);
});
