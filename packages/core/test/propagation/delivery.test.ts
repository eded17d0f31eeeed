import * as d from 'deltaset';
import { SourceCache, SourceList } from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import * as rx from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bytesHeldBy, collect } from '../support/collect.js';
import { pick, randomFrom, seeded } from '../support/seeded.js';

const repeat = (stream, count, ...operators) =>
  Array.from({ length: count }).reduce((s) => s.pipe(...operators), stream);
const fail = () => {
  throw new Error('boom');
};

describe('depth', () => {
  it.each(['mergeChanges', 'or'])('takes 2,000 lists that %s joins one by one', (name) => {
    const lists = Array.from({ length: 2000 }, (_, i) => new SourceList([i]));
    const counts = collect(
      lists
        .map((list) => list.connect())
        .reduce((a, b) => d[name](a, b))
        .pipe(d.count()),
    );
    lists[0].add(-1);
    counts.unsubscribe();
    expect([counts.values, counts.error]).toEqual([[2000, 2001], undefined]);
  });

  it('takes 20,000 operators in a row, to the end', () => {
    const list = new SourceList([1]);
    const counts = collect(
      repeat(list.connect(), 10_000, d.filter(Boolean), d.transform(Number)).pipe(d.count()),
    );
    list.add(2);
    list.dispose();
    expect([counts.values, counts.completed]).toEqual([[1, 2], true]);
  });

  it('lets go of the source at the head of a long pipeline, and passes its error on', () => {
    const failures = new rx.Subject();
    const stream = repeat(rx.merge(new SourceList([1]).connect(), failures), 20_000, d.filter(Boolean));
    collect(stream).unsubscribe();
    expect(failures.observed).toBe(false);
    const result = collect(stream);
    failures.error('lost');
    expect(result.error).toBe('lost');
  });

  describe.each([
    ['RxJS operators between ours', () => [rx.map((x) => x), d.filter(Boolean)]],
    ['shares', () => [(stream) => stream.pipe(d.shareChanges())]],
    ['switches', () => [(stream) => rx.of(stream).pipe(d.switchChanges())]],
  ])('of %s', (_, operators) => {
    it('is right at 200 levels', () => {
      const list = new SourceList([1]);
      const counts = collect(repeat(list.connect(), 200, ...operators()).pipe(d.count()));
      list.add(2);
      expect([counts.values, counts.error]).toEqual([[1, 2], undefined]);
    });

    it('is named when the stack cannot hold it', () => {
      const counts = collect(repeat(new SourceList([1]).connect(), 20_000, ...operators()).pipe(d.count()));
      expect(counts.values).toEqual([]);
      expect(counts.error).toBeInstanceOf(d.ChangeSetError);
      expect(counts.error.message).toMatch(/nested too deeply/);
    });
  });
});

describe('an edit near the end of the stack', () => {
  it('is refused in a runaway recursion, which leaves subscribers in step with their source', () => {
    const [list, cache] = [new SourceList(), new SourceCache((x) => x)];
    const views = [list, cache].map((source) =>
      d.asObservableList(
        source.connect().pipe(
          d.filter(Number.isInteger),
          d.sortBy((x) => x),
        ),
      ),
    );
    const counts = collect(list.connect().pipe(d.count()));
    let next = 0;
    const add = () => [list.add(next++), cache.addOrUpdate(next++)];
    const recurse = () => {
      add();
      recurse();
    };
    for (let attempt = 0; attempt < 3; attempt++) {
      expect(recurse).toThrow(RangeError);
      add();
      expect([...views.map(({ items }) => items), counts.values.at(-1)]).toEqual([
        list.items,
        cache.items,
        list.count,
      ]);
    }
  });

  it('leaves its source usable when it is made on the way up from an overflow, by code that is hot', () => {
    // What cannot be told to anyone, with no stack left, goes to RxJS's handler.
    const reporting = vi.spyOn(globalThis, 'setTimeout').mockImplementation(() => 0);
    onTestFinished(() => reporting.mockRestore());
    let list;
    const add = () => list.add(list.count);
    const open = () => d.asObservableList(list.connect().pipe(d.filter(Number.isInteger)));
    const overflow = () => {
      try {
        overflow();
      } catch {
        add();
      }
    };
    for (let attempt = 0; attempt < 20; attempt++) {
      list = new SourceList();
      open();
      for (let i = 0; i < 3000; i++) add();
      overflow();
      const fresh = open();
      add();
      expect([fresh.error, fresh.items]).toEqual([undefined, list.items]);
      expect(list.count).toBeGreaterThan(3000);
    }
  });
});

it.each(['list', 'cache'])(
  'keeps a %s usable, however near the end of the stack one edit of many is made',
  (kind) => {
    // What cannot be told to anyone, with no stack left, goes to RxJS's handler.
    const reporting = vi.spyOn(globalThis, 'setTimeout').mockImplementation(() => 0);
    onTestFinished(() => reporting.mockRestore());
    for (let margin = 0; margin < 300; margin++) {
      const source = kind === 'list' ? new SourceList() : new SourceCache((x) => x);
      const open = () =>
        d.asObservableList(
          source.connect().pipe(
            d.filter(Number.isInteger),
            d.sortBy((x) => x),
          ),
        );
      open()
        .connect()
        .subscribe({ error: () => {} });
      let [next, left] = [0, margin >> 1];
      const add = () => (kind === 'list' ? source.add(next++) : source.addOrUpdate(next++));
      const dive = () => {
        try {
          dive();
        } catch (error) {
          if (left-- > 0) throw error;
          add();
        }
      };
      // The 65th item splits a leaf.
      for (let i = margin % 2 ? 64 : 20; i > 0; i--) add();
      const before = source.items;
      dive();
      const fresh = open();
      add();
      expect(source.items.slice(0, before.length)).toEqual(before);
      expect([source.items.at(-1), source.count]).toEqual([next - 1, new Set(source.items).size]);
      expect([fresh.error, fresh.items]).toEqual([undefined, source.items]);
    }
  },
);

describe('one pipeline', () => {
  it('does not keep an item from another when its tap and its finalize throw', async () => {
    const unhandled = new Promise((resolve) => (rx.config.onUnhandledError = resolve));
    const [list, array] = [new SourceList(), []];
    const broken = collect(
      list.connect().pipe(
        rx.tap(({ initial }) => initial || fail()),
        rx.finalize(fail),
        d.count(),
      ),
    );
    list.connect().pipe(d.bind(array)).subscribe();
    list.add(1);
    expect([array, broken.error.message, (await unhandled).message]).toEqual([
      [1],
      'boom',
      expect.stringContaining('boom'),
    ]);
    rx.config.onUnhandledError = null;
  });

  it.each([
    ['a control', (subject) => new SourceList([1, 2]).connect().pipe(d.top(subject)), d.count()],
    ['the input', (subject) => subject.pipe(d.count()), rx.identity],
  ])('whose subscriber feeds %s of another still finds its views up to date', (_, other, operator) => {
    const [list, subject, seen] = [new SourceList(), new rx.Subject(), []];
    other(subject).subscribe();
    const view = d.asObservableList(d.or(d.or(list.connect())));
    list
      .connect()
      .pipe(operator)
      .subscribe((value) => [subject.next(value), seen.push(view.count)]);
    list.add(1);
    expect(seen).toEqual([0, 1]);
  });

  it('whose control is set from the midst of another is right before subscribers hear', () => {
    const [cache, limit, seen] = [
      new SourceCache((x) => x.id, [{ id: 1, v: 1 }]),
      new rx.BehaviorSubject(5),
      [],
    ];
    const shifted = d.transformOn((x) => limit.pipe(rx.map((by) => x.v + by)));
    const view = d.asObservableList(
      cache.connect().pipe(
        shifted,
        d.filter(rx.of(Boolean)),
        d.sortBy((x) => x),
      ),
    );
    const deep = repeat(cache.connect(), 6, d.filter(rx.of(Boolean)));
    deep
      .pipe(
        rx.tap(({ initial }) => initial || limit.next(10)),
        d.count(),
      )
      .subscribe(() => seen.push(view.items));
    cache.addOrUpdate({ id: 2, v: 2 });
    expect(view.items).toEqual([11, 12]);
    expect(seen[0]).toEqual([6]);
  });
});

describe('a view that gets a changeset of which a part does not fit', () => {
  it.each([
    [
      'list',
      d.asObservableList,
      (at, item) => ({ reason: 'add', index: at, item }),
      { reason: 'remove', index: 7, item: 'x' },
    ],
    [
      'cache',
      d.asObservableCache,
      (at, item) => ({ reason: 'add', key: at, item }),
      { reason: 'remove', key: 7, item: 'x' },
    ],
  ])('applies none of it, in a %s', (kind, asView, add, misfit) => {
    const stream = new rx.BehaviorSubject({ kind, initial: true, changes: [add(0, 'a')] });
    const view = asView(stream);
    stream.next({ kind, initial: false, changes: [add(1, 'b'), misfit] });
    expect([view.count, view.items, view.error.name]).toEqual([1, ['a'], 'ChangeSetError']);
  });
});

describe.each(['batchIf', 'suppression'])('changes that %s holds back', (holder) => {
  const hold = (source) => {
    const paused = new rx.BehaviorSubject(holder === 'batchIf');
    const recording = record(source.connect().pipe(d.batchIf(paused)));
    const handle = holder === 'suppression' && source.suppressChangeNotifications();
    return { recording, release: () => (handle ? handle.dispose() : paused.next(false)) };
  };
  const items = () => Array.from({ length: 100 }, (_, id) => ({ id, v: 0 }));

  it.each([
    [
      'updates of a cache',
      () => new SourceCache((x) => x.id, items()),
      (s, v) => s.addOrUpdate({ id: v % 100, v }),
    ],
    [
      'keys that come and go',
      () => new SourceCache((x) => x.id, items()),
      (s, v) => [s.remove(v), s.addOrUpdate({ id: v + 100, v })],
    ],
    ['updates of a list', () => new SourceList(items()), (s, v) => s.replaceAt(v % 100, { v })],
  ])('take memory by the items and not the edits: %s', (_, create, edit) => {
    const source = create();
    const { recording, release } = hold(source);
    const bytes = bytesHeldBy(() => {
      for (let v = 0; v < 200_000; v++) edit(source, v);
    });
    release();
    expect([recording.items, recording.changeSets.length]).toEqual([source.items, 2]);
    expect(bytes).toBeLessThan(2e6);
  });

  it('net to the right list, and undo as one edit', () => {
    const property = fc.property(pick, (seed) => {
      const [random, list] = [randomFrom(seed), new SourceList(items())];
      const [before, history, { recording, release }] = [list.items, d.undoHistory(list), hold(list)];
      for (let v = 0; v < 3000; v++) {
        const [choice, index] = [list.count > 5 ? random(6) : 0, random(list.count - 3)];
        if (choice === 0) list.insertRange(0, [{ v }, { v }]);
        else if (choice === 1) list.removeRange(index, 2);
        else if (choice === 2) list.move(index, random(list.count));
        else if (choice === 3) list.refreshAt(index);
        else list.replaceAt(index, { v });
      }
      release();
      expect([recording.error, recording.items]).toEqual([undefined, list.items]);
      while (history.undo());
      expect(list.items).toEqual(before);
    });
    fc.assert(property, seeded(5));
  });
});
