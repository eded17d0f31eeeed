import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import { current, immerable, isDraft } from 'immer';
import { describe, expect, it } from 'vitest';

const cacheOf = (fields) => new d.SourceCache((x) => x.id, [{ id: 1, ...fields }]);
const passing = (source, test) => record(source.connect().pipe(d.filter(test)));

describe('a recipe that changes what Immer cannot draft', () => {
  it('gives the new item a new Date, and leaves the old one as it was', () => {
    const due = new Date(2020, 5);
    const cache = cacheOf({ due, log: [{ at: due }] });
    const [before, late, history] = [
      cache.get(1),
      passing(cache, (t) => t.due.getFullYear() === 2030),
      d.undoHistory(cache),
    ];
    cache.update(1, (t) => void t.due.setFullYear(2030));
    expect([late.items.length, before.due.getFullYear(), cache.get(1).log[0].at.getFullYear()]).toEqual([
      1, 2020, 2030,
    ]);
    history.undo();
    expect(late.items).toEqual([]);
  });

  it('puts a Date back when it throws', () => {
    const cache = cacheOf({ due: new Date(0) });
    expect(() => cache.update(1, (t) => [t.due.setTime(5), JSON.parse('')])).toThrow(SyntaxError);
    expect(cache.get(1).due.getTime()).toBe(0);
  });

  class Money {
    parts = { cents: 0 };
  }
  class Secret {
    #n = 0;
    bump = () => this.#n++;
    get n() {
      return this.#n;
    }
  }
  it.each([
    ['an instance', new Money(), (v) => void v.parts.cents++, (v) => v.parts.cents],
    ['private fields', new Secret(), (v) => void v.bump(), (v) => v.n],
    ['a typed array', new Uint8Array(1), (v) => void v[0]++, (v) => v[0]],
    ['a URL', new URL('https://example.org'), (v) => void (v.hash = 'a'), (v) => v.hash],
  ])('has views look again: %s', (_, value, change, read) => {
    const cache = cacheOf({ inner: { value } });
    const changed = passing(cache, (x) => Boolean(read(x.inner.value)));
    cache.update(1, (x) => change(x.inner.value));
    expect(changed.items).toHaveLength(1);
  });

  it('emits nothing if it only reads', () => {
    const cache = cacheOf({ due: new Date(0), price: new Money() });
    const recording = record(cache.connect());
    cache.update(1, (t) => void [t.due.getTime(), t.price.parts]);
    expect(recording.changeSets).toHaveLength(1);
  });
});

describe('a recipe', () => {
  it('changes Sets and Maps, and an item that is one', () => {
    const [cache, list] = [
      cacheOf({ tags: new Set(['a']), marks: new Map() }),
      new d.SourceList([new Set()]),
    ];
    const before = cache.get(1);
    cache.update(1, (x) => void [x.tags.add('b'), x.marks.set(1, 2)]);
    list.updateAt(0, (set) => set.add(1));
    expect([before.tags.size, cache.get(1), list.at(0)]).toEqual([
      1,
      { id: 1, tags: new Set('ab'), marks: new Map([[1, 2]]) },
      new Set([1]),
    ]);
  });

  it.each([
    ['add', (archive, card) => archive.add(card), (x) => x],
    ['addRange, in a new object', (archive, card) => archive.addRange([{ card }]), (x) => x.card],
    ['editDiff, spread', (archive, card) => archive.editDiff([{ ...card }]), (x) => x],
  ])('hands another source plain items: %s', (_, hand, cardOf) => {
    const [boards, archive, byId] = [
      cacheOf({ cards: [{ id: 7, tags: ['a'] }] }),
      new d.SourceList(),
      new d.SourceCache((x) => x.id),
    ];
    boards.update(1, (board) => {
      const card = board.cards.pop();
      hand(archive, card);
      byId.addOrUpdate(card);
    });
    for (const card of [cardOf(archive.at(0)), byId.get(7)])
      expect([isDraft(card), isDraft(card.tags), card]).toEqual([false, false, { id: 7, tags: ['a'] }]);
  });

  it.each([
    (t) => (t.done = true),
    (t) => (t.owner = null),
    (t) => (t.inner.next = null),
    (t) => (t.inner.count = 1),
    (t) => (t.done ||= true),
    (t) => t.tags.sort(),
    (t) => delete t.missing,
  ])('keeps the item when %s changes nothing', (recipe) => {
    const item = { done: true, owner: null, tags: ['a'], inner: { next: null, count: 1 } };
    const list = new d.SourceList([item]);
    list.updateAt(0, recipe);
    expect(list.at(0)).toBe(item);
  });

  it('may be such an arrow function when it changes something, too', () => {
    const list = new d.SourceList([{ done: false, tags: [] }]);
    for (const recipe of [(t) => (t.done = true), (t) => t.tags.push('a'), (t) => (t.inner = { n: 1 })])
      list.updateAt(0, recipe);
    expect(list.items).toEqual([{ done: true, tags: ['a'], inner: { n: 1 } }]);
  });

  it('still replaces the item by what it returns', () => {
    class Marked {
      [immerable] = true;
      n = 1;
    }
    const list = new d.SourceList([1, { n: 1 }, { n: 1 }, { n: 1 }, { next: { next: 0 } }, new Marked()]);
    [
      (n) => n + 1,
      (x) => ({ ...current(x), n: 2 }),
      (x) => (x.n ? null : x),
      () => 'text',
      (x) => x.next,
      (x) => ((x.n = 2), x),
    ].forEach((recipe, index) => list.updateAt(index, recipe));
    expect(list.items).toEqual([2, { n: 2 }, null, 'text', { next: 0 }, expect.objectContaining({ n: 2 })]);
  });
});
