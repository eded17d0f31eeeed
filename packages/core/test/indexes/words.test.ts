import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { seeded } from '../support/seeded.js';

function idsMatching(rows, where) {
  const cache = new d.SourceCache(
    (row) => row.id,
    rows.map((row, id) => ({ id, ...row })),
  );
  const index = d.createIndex(cache, { title: (x) => x.title, owner: (x) => x.owner, sizes: (x) => x.sizes });
  return record(index.window({ where, size: 99 })).items.map(({ id }) => id);
}

describe('matchWords', () => {
  const rows = [
    { title: 'Login fails offline', owner: 'Zoë' },
    { title: 'Offline mode', owner: null },
    { title: null, owner: null },
  ];

  it.each([
    ['offline login', [0]],
    ['  offline ', [0, 1]],
    ['zoe\u3000FAILS', [0]],
    ['mode zoe', []],
    ['', [0, 1, 2]],
    [' \u00a0\u0301 \u200b', [0, 1, 2]],
  ])('finds each word of %j in any of the fields', (text, ids) => {
    const where = JSON.parse(JSON.stringify(d.matchWords(text, ['title', 'owner'])));
    expect(idsMatching(rows, where)).toEqual(ids);
  });

  it('refuses what is no text, and no fields', () => {
    expect(() => d.matchWords(undefined, ['title'])).toThrow(/must be a string, got undefined/);
    expect(() => d.matchWords('a', [])).toThrow(/fields must be an array of one or more names/);
  });
});

describe('findMatches', () => {
  it.each([
    ['Große Straße', 'strasse', ['Straße']],
    ['Straße', 'stras', ['Straß']],
    ['Œuvre, cœur', 'oe', ['Œ', 'œ']],
    ['cafe\u0301 noir', 'NOIR café', ['cafe\u0301', 'noir']],
    ['the ﬁnance team', 'inan', ['ﬁnan']],
    ['İstanbul 😀 x', 'ist x', ['İst', 'x']],
    ['co\u00adoperate', 'coop', ['co\u00adop']],
    ['한국'.normalize('NFD'), '국', ['국'.normalize('NFD')]],
    ['ｶﾞｲﾄﾞ', 'ど', ['ﾄﾞ']],
    ['banana', 'ana ban', ['banana']],
    ['a.b (c', '. (', ['.', '(']],
    ['anything', ' ', []],
    [null, 'a', []],
  ])('marks in %j what %j finds', (text, search, parts) => {
    expect(d.findMatches(text, search).map((range) => text.slice(...range))).toEqual(parts);
  });

  it('marks something exactly when a word matches, and what it marks matches', () => {
    const characters = [
      ...'asSßẞœÉeσΣςıİﬁfｶかがㄱㅏ각’´-2²½',
      '\u0301',
      '\u3099',
      'ﾞ',
      '\u00ad',
      '\u1100',
      '\u1161',
      '\u11a8',
      '😀',
    ];
    const text = (maxLength) => fc.string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength });
    const property = fc.property(text(8), text(2), (title, word) => {
      const matches = (each) => idsMatching([{ title: each }], d.matchWords(word, ['title'])).length > 0;
      fc.pre(!matches(null));
      const ranges = d.findMatches(title, word);
      expect([ranges.length > 0, ranges.filter((range) => !matches(title.slice(...range)))]).toEqual([
        matches(title),
        [],
      ]);
    });
    fc.assert(property, seeded(2000));
  });
});

describe('some', () => {
  const rows = [[1, 9], [4], 4, [], null, [null, 6]].map((sizes) => ({ sizes }));

  it.each([
    [{ gte: 3, lte: 5 }, [0, 1, 2]],
    [{ some: { gte: 3, lte: 5 } }, [1, 2]],
    [{ some: { not: 4 } }, [0, 5]],
    [{ some: { equals: null } }, [5]],
    [{ not: { some: {} } }, [3, 4]],
  ])('asks one element to pass all tests, unlike the tests alone: %j', (sizes, ids) => {
    expect(idsMatching(rows, { sizes })).toEqual(ids);
  });
});
