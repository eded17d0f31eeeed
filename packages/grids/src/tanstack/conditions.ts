import { type ColumnFilter, type Condition, textOf } from '../grid-query.js';

type Translate = (filter: ColumnFilter, value: unknown) => Condition;

const text =
  (test: string): Translate =>
  (filter, value) =>
    Object(value) === value
      ? filter.refuse(`its text is ${textOf(value)}`)
      : filter.is({ [test]: String(value) });

const arrayOf = (filter: ColumnFilter, value: unknown): unknown[] =>
  Array.isArray(value) ? value : filter.refuse(`it is ${textOf(value)}, and not an array`);

const someOf: Translate = (filter, value) => filter.is({ in: arrayOf(filter, value) });

/** An end that is no number is open, and ends in the wrong order change places. A blank is in no range. */
const range =
  (read: (end: unknown) => number, operandOf: (end: number) => unknown): Translate =>
  (filter, value) => {
    const [first, second] = [0, 1].map((i) => read(arrayOf(filter, value)[i]));
    const [gte, lte] = first > second ? [second, first] : [first, second];
    const ends = Object.entries({ gte, lte }).filter(([, end]) => !Number.isNaN(end));
    return filter.is({ not: null, ...Object.fromEntries(ends.map(([test, end]) => [test, operandOf(end)])) });
  };

const blank =
  (test: string): Translate =>
  (filter) =>
    filter.is({ [test]: [null, ''] });

/** By the names of TanStack Table's own filter functions. The others turn values into other kinds, or heed case. */
export const TRANSLATIONS: ReadonlyMap<unknown, Translate> = /* @__PURE__ */ new Map(
  Object.entries({
    includesString: text('contains'),
    equalsString: text('equalsIgnoreCase'),
    equalsStringSensitive: text('equals'),
    startsWith: text('startsWith'),
    endsWith: text('endsWith'),
    equals: (filter, value) =>
      Object(value) === value
        ? filter.refuse('it compares an object by its identity')
        : filter.is({ equals: value }),
    empty: blank('in'),
    notEmpty: blank('notIn'),
    arrHas: someOf,
    arrIncludesSome: someOf,
    arrIncludesAll: (filter, value) => ({
      AND: arrayOf(filter, value).map((each) => filter.is({ equals: each })),
    }),
    inNumberRange: range((end) => Number.parseFloat(end as string), Number),
    inDateRange: range(
      (end) => new Date((end ?? NaN) as string).getTime(),
      (time) => new Date(time),
    ),
  } satisfies Record<string, Translate>),
);
