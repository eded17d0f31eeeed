import * as d from 'deltaset';
import { record } from 'deltaset/testing';
import { describe, expect, it } from 'vitest';

const ORDER = [1, 2, 3, 4, 5, 6, 7];
const sorted = (selection) => selection.keys().sort();

it('selectRange gives nothing from a key that does not show, however the order is given', () => {
  const cache = new d.SourceCache((n) => n, ORDER);
  const filter = (n) => n !== 2;
  const selected = [ORDER.filter(filter), { filter }].map((order) => {
    const selection = d.createSelection(cache);
    selection.selectRange(2, 5, order);
    return selection.keys();
  });
  expect(selected).toEqual([[], []]);
});

describe('createKeySelection', () => {
  it('replaces one range from the anchor by the next, in one edit, and keeps what was selected before', async () => {
    const selection = d.createKeySelection();
    selection.only(6);
    selection.toggle(3);
    expect([await selection.extendTo(7, ORDER), sorted(selection)]).toEqual([true, [3, 4, 5, 6, 7]]);
    const changes = record(selection.connect());
    selection.extendTo(1, ORDER);
    expect([sorted(selection), selection.anchor, changes.changeSets.length]).toEqual([[1, 2, 3, 6], 3, 2]);
    selection.only(2);
    selection.select([4, 5]);
    selection.deselect([4]);
    selection.toggle(2);
    expect([sorted(selection), selection.anchor]).toEqual([[5], 2]);
    selection.clear();
    expect([selection.count, selection.anchor]).toEqual([0, undefined]);
  });

  it('says so when the order has no anchor, and starts from the key', async () => {
    const selection = d.createKeySelection();
    expect([await selection.extendTo(1, ORDER), await selection.extendTo(5, [4, 5, 6])]).toEqual([
      false,
      false,
    ]);
    expect([sorted(selection), selection.anchor]).toEqual([[1, 5], 5]);
  });

  it('asks for the keys between two, and drops an answer that comes too late', async () => {
    const selection = d.createKeySelection();
    const answers = [];
    const ask = (from, to) =>
      new Promise((resolve) => answers.push(() => resolve(ORDER.slice(from - 1, to))));
    selection.only(2);
    const asked = [selection.extendTo(7, ask), selection.extendTo(4, ask)];
    answers.reverse().forEach((answer) => answer());
    expect([await Promise.all(asked), sorted(selection)]).toEqual([
      [false, true],
      [2, 3, 4],
    ]);
    await expect(selection.extendTo(6, () => Promise.reject(new Error('offline')))).rejects.toThrow(
      'offline',
    );
    expect(sorted(selection)).toEqual([2, 3, 4]);
  });

  it('changes nothing for a bad key, or in a transaction that fails', () => {
    const selection = d.createKeySelection();
    selection.only(1);
    expect(() => selection.select([2, [3]])).toThrow('select(keys): an array as a key');
    expect(() =>
      d.transaction(() => {
        selection.only(2);
        throw new Error('no');
      }),
    ).toThrow('no');
    expect([selection.keys(), selection.anchor]).toEqual([[1], 1]);
    selection.dispose();
    expect(() => selection.clear()).toThrow('after dispose()');
  });
});
