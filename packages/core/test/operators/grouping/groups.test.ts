import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import * as rx from 'rxjs';
import { describe, expect, it } from 'vitest';
import { collect } from '../../support/collect.js';
import { offers } from '../../support/offers.js';

it("a cache's group has get, has and watch", () => {
  const cache = offers(1, 1, 2);
  const [cheap] = record(cache.connect().pipe(d.group((x) => x.price))).items;
  const watched = collect(cheap.watch(1));
  expect([cheap.get(0), cheap.has(2)]).toEqual([cache.get(0), false]);
  cache.addOrUpdate({ id: 1, price: 2 });
  cache.remove(0);
  expect([watched.values, watched.completed]).toEqual([[{ id: 1, price: 1 }, undefined], true]);
});

describe.each(['list', 'cache'])('while an edit of a %s is being grouped', (kind) => {
  const player = (id, name) => ({ id, team: name && { name } });
  const start = [player(0, 'red')];
  const open = () => (kind === 'list' ? new SourceList(start) : new SourceCache((x) => x.id, start));
  const add = (source, items) => (kind === 'list' ? source.addRange(items) : source.addOrUpdateMany(items));

  it('a key that throws leaves the groups as they were', () => {
    const source = open();
    const groups = record(source.connect().pipe(d.group((x) => x.team.name)));
    add(source, [player(1, 'red'), player(2, null)]);
    expect(groups.error).toBeInstanceOf(TypeError);
    expect([groups.items[0].items, groups.items[0].count]).toEqual([start, 1]);
  });

  it('a key that reads a group finds it as it was', () => {
    const [source, seen] = [open(), []];
    let red = undefined;
    const groups = record(
      source.connect().pipe(d.group((x) => (red && seen.push(red.items, red.count), x.team.name))),
    );
    [red] = groups.items;
    add(source, [player(1, 'red'), player(2, 'red')]);
    expect([seen, red.count]).toEqual([[start, 1, start, 1], 3]);
  });

  it("a level of groupedRows that reads a group's stream finds it as it was", () => {
    const [source, streams, seen] = [open(), [], []];
    const peek = (rows) => rows.pipe(d.toCollection(), rx.take(1)).subscribe((items) => seen.push(items));
    const by = [(x) => (streams.forEach(peek), x.team.name)];
    record(
      source
        .connect()
        .pipe(d.groupedRows({ by, totals: (rows) => (streams.push(rows), rows.pipe(d.count())) })),
    );
    add(source, [player(1, 'red'), player(2, 'red')]);
    expect(seen).toEqual([start, start]);
  });
});

it.each([
  [
    'a parent key that throws',
    () => {
      throw new Error('no');
    },
  ],
  ['a cycle', () => 2],
])("%s leaves a tree's nodes as they were", (_, parent) => {
  const cache = new SourceCache((x) => x.id, [{ id: 1, parent: () => null }]);
  const [before, roots] = [cache.get(1), record(cache.connect().pipe(d.transformToTree((x) => x.parent())))];
  cache.addOrUpdateMany([{ ...before }, { id: 2, parent }]);
  expect([roots.error instanceof Error, roots.items[0].item === before]).toEqual([true, true]);
});
