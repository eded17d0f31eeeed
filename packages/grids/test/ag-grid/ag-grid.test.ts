import { agGridQuery } from 'deltaset/grids';
import { expect, it } from 'vitest';

const text = { filterType: 'text', type: 'contains', filter: 'a' };
const date = { filterType: 'date', type: 'equals', dateFrom: '2020-01-05 00:00:00' };

it.each([
  [{ filterType: 'set', values: ['a'] }, {}, 'it is of the type "set"'],
  ['a', {}, 'its model is "a"'],
  [{ ...text, type: 'regex' }, {}, 'text has no test "regex"'],
  [{ ...text, filter: { not: null } }, {}, 'its text is a value of another kind'],
  [{ filterType: 'text', operator: 'XOR', conditions: [text] }, {}, 'it joins no array'],
  [{ filterType: 'text', operator: 'OR', condition1: text, condition2: text }, {}, 'it joins no array'],
  [{ filterType: 'number', type: 'inRange', filter: 1 }, {}, 'its number is undefined'],
  [{ ...date, type: 'last7Days' }, {}, 'a date has no test "last7Days"'],
  [{ ...date, dateFrom: '2021-02-30' }, {}, 'its date is "2021-02-30"'],
  [text, { caseSensitive: true }, 'an index searches without regard to case'],
  [text, { textMatcher() {} }, 'it has a textMatcher'],
  [
    text,
    { filterOptions: [{ displayKey: 'contains', predicate() {} }] },
    'the option "contains" is your own',
  ],
  [date, { comparator() {} }, 'it has a comparator'],
])('agGridQuery refuses %o with %o', (model, filterParams, reason) => {
  const models = { filterModel: { a: model }, api: { getColumnDef: () => ({ filterParams }) } };
  expect(() => agGridQuery(models)).toThrow(
    `agGridQuery: the filter of the column "a" cannot be translated, as ${reason}`,
  );
  expect(agGridQuery(models, { filters: { a: (given) => ({ b: given }) } }).where).toEqual({
    AND: [{ b: model }],
  });
});

it('agGridQuery refuses an order by absolute values, and models of the wrong shape', () => {
  expect(() => agGridQuery({ sortModel: [{ colId: 'a', sort: 'asc', type: 'absolute' }] })).toThrow(
    'not by "absolute"',
  );
  expect(() => agGridQuery({ sortModel: 'a' })).toThrow('agGridQuery: sortModel must be an array');
  expect(() => agGridQuery({ filterModel: [] })).toThrow('agGridQuery: filterModel must be an object');
});
