import { record } from 'deltaset/testing';
import { beforeEach, describe, expect, it } from 'vitest';
import { collect } from '../../core/test/support/collect.js';
import { BoardModel } from '../src/board/board-model.js';
import { parseAirports } from '../src/data/airport.js';
import { readDataset } from '../src/data/read-dataset.js';

const [flights, airports] = [
  JSON.parse(readDataset('flights-20k.json')),
  parseAirports(readDataset('airports.csv')),
];
let model, ids, onScreen;
beforeEach(() => {
  model = new BoardModel(flights, airports);
  ids = record(model.index.window({ ...collect(model.flatQuery).values[0], size: 500 })).items.map(
    ({ id }) => id,
  );
  onScreen = new Set(ids.slice(1, 20));
});

describe('a range', () => {
  it('reaches back to a flight that was scrolled away', () => {
    model.pick(ids[400], false, onScreen);
    model.pick(ids[5], true, onScreen);
    expect(model.selection.count).toBe(396);
  });

  it.each([
    ['moved far away', () => model.flights.update(ids[0], (flight) => void (flight.delay = 0))],
    ['hidden', () => (model.search = 'no such city')],
    ['cleared', () => model.selection.clear()],
  ])('starts anew if its first flight was %s', (_, lose) => {
    model.pick(ids[0], false, onScreen);
    lose();
    model.pick(ids[5], true, onScreen);
    model.search = '';
    model.pick(ids[7], true, onScreen);
    expect(new Set(model.selection.keys().filter((id) => id !== ids[0]))).toEqual(new Set(ids.slice(5, 8)));
  });
});

it('selects only the top ten while only those show', () => {
  model.topOnly = true;
  model.selectMatching();
  expect(new Set(model.selection.keys())).toEqual(new Set(ids.slice(0, 10)));
});

it.each(["O'Hare", 'Fort Worth', 'SFO '])('finds flights for "%s"', (search) => {
  model.search = search;
  expect(collect(model.shownCount).values[0]).toBeGreaterThan(100);
});
