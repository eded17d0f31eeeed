import { ChangeSetError } from 'deltaset';
import { record, validateChanges } from 'deltaset/testing';
import { Subject, lastValueFrom, of, throwError, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';

const list = (initial, ...changes) => ({ kind: 'list', initial, changes });
const cache = (initial, ...changes) => ({ kind: 'cache', initial, changes });
const item = {};
const listStart = list(true, { reason: 'addRange', index: 0, items: [item, 'b'] });
const cacheStart = cache(true, { reason: 'add', key: 1, item });
const run = (...changeSets) => lastValueFrom(of(...changeSets).pipe(validateChanges(), toArray()));

describe('validateChanges', () => {
  it('passes a lawful stream on', async () => {
    const stream = [
      { ...listStart, window: { total: 2 } },
      { ...list(false), window: { total: 3 } },
    ];
    expect(await run(...stream)).toEqual(stream);
  });

  it.each([
    ['no initial changeset', [list(false)]],
    ['a second initial changeset', [listStart, list(true)]],
    ['an empty changeset', [listStart, list(false)]],
    [
      'an empty changeset with the same window',
      [
        { ...listStart, window: {} },
        { ...list(false), window: {} },
      ],
    ],
    ['an index of -1', [listStart, list(false, { reason: 'add', index: -1, item })]],
    ['an absent index', [listStart, list(false, { reason: 'add', item })]],
    ['a remove of a lookalike', [listStart, list(false, { reason: 'remove', index: 0, item: {} })]],
    ['a wrong previous item', [listStart, list(false, { reason: 'replace', index: 1, item, previous: 'x' })]],
    ['a move past the end', [listStart, list(false, { reason: 'move', index: 2, item, previousIndex: 0 })]],
    ['a partial clear', [listStart, list(false, { reason: 'clear', index: 0, items: [item] })]],
    ['a change of kind', [listStart, cache(false, { reason: 'add', key: 1, item })]],
    ['an add of a present key', [cacheStart, cache(false, { reason: 'add', key: 1, item })]],
    ['a refresh of an absent key', [cacheStart, cache(false, { reason: 'refresh', key: 2, item })]],
    [
      'a key named twice',
      [cacheStart, cache(false, { reason: 'refresh', key: 1, item }, { reason: 'remove', key: 1, item })],
    ],
  ])('errors on %s', async (_, changeSets) => {
    await expect(run(...changeSets)).rejects.toThrow(ChangeSetError);
  });
});

describe('record', () => {
  it('gives the changesets, the state and the ending', () => {
    expect(record(of(cacheStart))).toMatchObject({
      changeSets: [cacheStart],
      state: new Map([[1, item]]),
      completed: true,
    });
    expect(record(throwError(() => 'lost'))).toMatchObject({ error: 'lost', completed: false });
  });

  it('stops when told to', () => {
    const stream = new Subject();
    record(stream).unsubscribe();
    expect(stream.observed).toBe(false);
  });
});
