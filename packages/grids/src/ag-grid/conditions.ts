import { type ColumnFilter, type Condition, textOf } from '../grid-query.js';

/** A model of one of AG Grid's provided filters. */
export interface FilterModel {
  readonly filterType?: string;
  readonly type?: string;
  readonly filter?: unknown;
  readonly filterTo?: unknown;
  readonly dateFrom?: unknown;
  readonly dateTo?: unknown;
  readonly operator?: string;
  readonly conditions?: readonly FilterModel[];
}

export interface Column {
  readonly filter: ColumnFilter;
  /** Its `filterParams`. */
  readonly params: Readonly<Record<string, unknown>>;
  readonly cellDataType: unknown;
  /** Whether a date stands for its whole day. */
  readonly isByDay: boolean;
}

/** The values that count as equal to an operand, by the tests that bound them. */
interface Span {
  readonly from: unknown;
  readonly upTo: { lt: unknown } | { lte: unknown };
  readonly past: { gte: unknown } | { gt: unknown };
}

export function conditionOf(column: Column, model: FilterModel): Condition {
  const { filter } = column;
  if (Object(model) !== model) filter.refuse(`its model is ${textOf(model)}`);
  const { operator, conditions, filterType } = model;
  if (operator === undefined) return singleCondition(column, model);
  if ((operator !== 'AND' && operator !== 'OR') || !Array.isArray(conditions))
    filter.refuse('it joins no array of conditions by AND or OR');
  const parts = conditions!.map((part) => singleCondition(column, { filterType, ...part }));
  return parts.length > 0 ? { [operator]: parts } : {};
}

function singleCondition(column: Column, model: FilterModel): Condition {
  const { filter, params } = column;
  const { filterType, type } = model;
  if (filterType === 'text' && (type === 'true' || type === 'false')) return filter.is(type === 'true');
  const options = Array.isArray(params.filterOptions)
    ? (params.filterOptions as { displayKey?: string }[])
    : [];
  if (options.some((option) => option?.displayKey === type))
    filter.refuse(`the option ${textOf(type)} is your own`);
  if (filterType === 'text') return textCondition(column, model);
  if (filterType === 'number' || filterType === 'bigint' || filterType === 'date')
    return scalarCondition(column, model);
  return filter.refuse(`it is of the type ${textOf(filterType)}`);
}

function textCondition({ filter, params }: Column, { type, filter: text }: FilterModel): Condition {
  if (type === 'blank' || type === 'notBlank')
    return filter.is({ [type === 'blank' ? 'in' : 'notIn']: [null, ''] });
  for (const name of ['textMatcher', 'textFormatter']) if (params[name]) filter.refuse(`it has a ${name}`);
  if (typeof text !== 'string') return filter.refuse(`its text is ${textOf(text)}`);
  if (type === 'equals' || type === 'notEqual') {
    const tests = params.caseSensitive ? { equals: text } : { equalsIgnoreCase: text };
    return filter.is(type === 'equals' ? tests : { not: tests });
  }
  if (params.caseSensitive) filter.refuse('an index searches without regard to case');
  if (type === 'notContains') return filter.is({ not: { contains: text } });
  if (type === 'contains' || type === 'startsWith' || type === 'endsWith') return filter.is({ [type]: text });
  return filter.refuse(`text has no test ${textOf(type)}`);
}

function scalarCondition(column: Column, model: FilterModel): Condition {
  const { filter, params } = column;
  const { type, filterType } = model;
  const isDate = filterType === 'date';
  const span = (given: unknown): Span =>
    isDate ? dateSpan(column, given) : pointOf(numberOf(filter, given, filterType));
  const first = (): Span => span(isDate ? model.dateFrom : model.filter);
  const level = ({ from, upTo } = first()): object => ({ gte: from, ...upTo });
  const orBlank = (name: string, condition: Condition): Condition =>
    params[`includeBlanksIn${name}`] ? { OR: [condition, filter.is(null)] } : condition;
  switch (type) {
    case 'blank':
      return filter.is(null);
    case 'notBlank':
      return filter.is({ not: null });
    case 'equals':
      return orBlank('Equals', filter.is(level()));
    case 'notEqual':
      return orBlank('NotEqual', { AND: [filter.is({ not: level() }), filter.is({ not: null })] });
    case 'lessThan':
      return orBlank('LessThan', filter.is({ lt: first().from }));
    case 'lessThanOrEqual':
      return orBlank('LessThan', filter.is(first().upTo));
    case 'greaterThan':
      return orBlank('GreaterThan', filter.is(first().past));
    case 'greaterThanOrEqual':
      return orBlank('GreaterThan', filter.is({ gte: first().from }));
    case 'inRange': {
      const [low, high] = [first(), span(isDate ? model.dateTo : model.filterTo)];
      return orBlank(
        'Range',
        filter.is(params.inRangeInclusive ? { gte: low.from, ...high.upTo } : { ...low.past, lt: high.from }),
      );
    }
    default:
      return filter.refuse(`a ${filterType} has no test ${textOf(type)}`);
  }
}

const pointOf = (value: unknown): Span => ({ from: value, upTo: { lte: value }, past: { gt: value } });

function numberOf(filter: ColumnFilter, given: unknown, filterType: string | undefined): number | bigint {
  if (filterType === 'bigint' && /^-?\d{1,1000}$/.test(String(given))) return BigInt(given as string);
  return typeof given === 'number' && !Number.isNaN(given)
    ? given
    : filter.refuse(`its number is ${textOf(given)}`);
}

/** The grid means the time zone of its page. */
function dateSpan({ filter, params, cellDataType, isByDay }: Column, given: unknown): Span {
  const [, day, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d:\d\d))?$/.exec(String(given)) ?? [];
  const from = new Date(`${day}T${isByDay ? '00:00:00' : time}`);
  // A day past its month's end would run over into the next.
  if (from.getDate() !== Number(day?.slice(-2))) filter.refuse(`its date is ${textOf(given)}`);
  if (cellDataType === 'dateString') return pointOf(day);
  if (cellDataType === 'dateTimeString') filter.refuse('times as text have no one format');
  if (!isByDay && params.comparator)
    filter.refuse('it has a comparator; if that compares days, name the column in the option days');
  if (!isByDay) return pointOf(from);
  const next = new Date(from.getFullYear(), from.getMonth(), from.getDate() + 1);
  return { from, upTo: { lt: next }, past: { gte: next } };
}
