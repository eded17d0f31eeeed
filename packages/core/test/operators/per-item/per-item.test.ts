import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { collect, lastChanges } from '../../support/collect.js';
import { pick, seeded } from '../../support/seeded.js';
import { World, edit } from '../../support/world.js';

function notifying(id, v) {
  const item = {
    id,
    v,
    propertyChanged: new rx.Subject(),
    set: (name, value) => [(item[name] = value), item.propertyChanged.next({ name })],
  };
  return item;
}

describe.each([
  ['list', 0],
  ['cache', 1],
])('on a %s', (_, target) => {
  it('only the items that are there are heard, refreshed and left undisposed', () => {
    const property = fc.property(pick, fc.array(edit, { maxLength: 15 }), (seed, edits) => {
      const world = new World(seed);
      const [made, tick] = [[], new rx.Subject()];
      const make = ({ uid }) =>
        made[
          made.push({
            uid,
            disposed: 0,
            propertyChanged: tick,
            dispose() {
              this.disposed++;
            },
          }) - 1
        ];
      const rows = world.sources[target].source
        .connect()
        .pipe(d.transform(make), d.disposeMany(), d.shareChanges());
      let refreshed = [];
      const recording = record(
        rows.pipe(
          d.autoRefresh('uid'),
          d.onItemRefreshed(({ uid }) => refreshed.push(uid)),
        ),
      );
      const [merged, changed] = [
        collect(rows.pipe(d.mergeMany(({ uid }) => tick.pipe(rx.map(() => uid))))),
        collect(rows.pipe(d.whenPropertyChanged())),
      ];
      for (const one of edits) {
        d.transaction(() => world.apply({ ...one, target }));
        refreshed = [];
        tick.next({ name: 'uid' });
        const present = [...world.sources[target].model.values()].map(({ uid }) => uid).sort();
        const undisposed = made.filter(({ disposed }) => !disposed).map(({ uid }) => uid);
        const heard = [
          refreshed,
          undisposed,
          merged.values.splice(0),
          changed.values.splice(0).map(({ value }) => value),
        ];
        expect(heard.map((uids) => uids.sort())).toEqual(Array(4).fill(present));
      }
      [recording, merged, changed].forEach((result) => result.unsubscribe());
      expect([made.every(({ disposed }) => disposed === 1), tick.observed, recording.error]).toEqual([
        true,
        false,
        undefined,
      ]);
    });
    fc.assert(property, seeded(40));
  });
});

describe('autoRefresh', () => {
  it('keeps a bound array right through removeKey and filter', () => {
    const items = [1, 2, 3].map((id) => notifying(id, id));
    const array = [];
    const result = collect(
      new SourceCache((x) => x.id, items).connect().pipe(
        d.autoRefresh('v'),
        d.removeKey(),
        d.filter((x) => x.v > 1),
        d.bind(array),
      ),
    );
    items[0].set('v', 5);
    items[1].set('v', 0);
    items[2].set('other', 0);
    expect([array.map(({ id }) => id), result.values.length, result.error]).toEqual([[1, 3], 3, undefined]);
  });

  it('refreshes all occurrences of an item in one changeset', () => {
    const [twice, once] = [notifying(1, 1), notifying(2, 2)];
    const recording = record(
      new SourceList([twice, once, twice]).connect().pipe(
        d.autoRefresh(),
        d.sort((a, b) => a.v - b.v),
      ),
    );
    twice.set('v', 3);
    expect([recording.items.map(({ id }) => id), recording.changeSets.length]).toEqual([[2, 1, 1], 2]);
  });

  it('names an item that cannot notify', () => {
    expect(record(new SourceList([{}]).connect().pipe(d.autoRefresh())).error.message).toMatch(
      /no propertyChanged/,
    );
  });
});

describe('disposeMany', () => {
  it('uses one method an item, after subscribers saw it leave, and never while it is still there', () => {
    const log = [];
    const say = (text) => () => log.push(text);
    const items = [
      { [Symbol.dispose]: say('symbol'), dispose: say('never') },
      { dispose: say('dispose') },
      { unsubscribe: say('unsubscribe') },
      null,
    ];
    const list = new SourceList([...items, items[0]]);
    const subscription = d.or(list.connect().pipe(d.disposeMany())).subscribe(say('seen'));
    list.edit(() => [list.removeAt(0), list.replaceAt(0, items[1]), list.replaceAt(1, 7)]);
    subscription.unsubscribe();
    expect(log).toEqual(['seen', 'seen', 'unsubscribe', 'symbol', 'dispose']);
  });

  it('errors when an item fails to dispose, and still disposes the others', () => {
    const dispose = vi.fn();
    const list = new SourceList([{ dispose: () => JSON.parse('') }, { dispose }]);
    const recording = record(list.connect().pipe(d.disposeMany()));
    list.clear();
    expect([recording.error.name, dispose.mock.calls.length]).toEqual(['SyntaxError', 1]);
  });
});

describe('subscribeMany', () => {
  it('tears down once: on replace, on removal and on unsubscribing', () => {
    const cache = new SourceCache((x) => x[0], ['a1', 'b1', 'c1']);
    const stopped = [];
    const subscription = cache
      .connect()
      .pipe(d.subscribeMany((x) => new rx.Subscription(() => stopped.push(x))))
      .subscribe();
    cache.addOrUpdateMany(['a2', 'c1']);
    cache.remove('b');
    subscription.unsubscribe();
    expect(stopped).toEqual(['a1', 'b1', 'c1', 'a2']);
  });
});

describe('choosing changes', () => {
  it('by reason gives events, which an operator refuses to take for changesets', () => {
    const cache = new SourceCache((x) => x[0], ['a1']);
    const chosen = cache.connect().pipe(d.itemChanges('replace'));
    const [events, misused] = [collect(chosen), record(chosen.pipe(d.filter(Boolean)))];
    cache.addOrUpdateMany(['a2', 'b1']);
    expect([events.values, misused.error.name]).toEqual([
      [[{ reason: 'replace', key: 'a', item: 'a2', previous: 'a1' }]],
      'TypeError',
    ]);
  });

  it('by ignoring replaces keeps later changes exact', () => {
    const cache = new SourceCache((x) => x[0], ['a1']);
    const recording = record(cache.connect().pipe(d.ignoreReplaces(() => true)));
    cache.addOrUpdate('a2');
    cache.remove('a');
    expect([lastChanges(recording), recording.changeSets.length]).toEqual([
      [{ reason: 'remove', key: 'a', item: 'a1' }],
      2,
    ]);
  });
});
