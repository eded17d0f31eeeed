const BLANKS = [null, undefined, NaN, new Date(NaN)];
const NUMBERS = [0, -0, 1, 1n, 2, 2.5, -3, 5, 5n, 2 ** 53, 2n ** 53n + 1n, 1e300, Infinity, -Infinity];
const WORDS = [
  '',
  'a',
  'A',
  'ab',
  'Éa',
  'e\u0301A',
  'zürich',
  'Zurich',
  '5',
  'a.b',
  '(a',
  'Бор',
  'бор',
  '\0',
  '@`',
  '😀a',
];
const MIXED = [...BLANKS, ...NUMBERS, ...WORDS, true, false, new Date(1), new Date(5), new Date(-7)];

/** Huge and tiny numbers in one sum. */
const AMOUNTS = [1e300, -1e300, 1.7e308, 5e-324, 1e-20, 2 ** 53, 2n ** 70n + 1n, -Infinity, Infinity];

export const FIELDS = {
  number: (x) => x.number,
  date: { of: (x) => x.date, nulls: 'first' },
  owner: (x) => x.owner,
  word: (x) => x.word,
  note: (x) => x.note,
  title: { of: (x) => x.word, compare: new Intl.Collator('en', { sensitivity: 'base' }).compare },
  mixed: (x) => x.mixed,
  labels: (x) => x.labels,
  amount: (x) => x.amount,
  sizes: (x) => x.sizes,
};
const NAMES = Object.keys(FIELDS);

/** Values, items and queries from a stream of random numbers. */
export function randomQueries(random) {
  const one = (values) => values[random(values.length)];
  const some = (most, make) => Array.from({ length: random(most + 1) }, make);
  const orBlank = (value) => (random(8) ? value : one(BLANKS));
  const values = {
    number: () => orBlank(random(40) ? random(300) / 2 - 20 : one([Infinity, -0])),
    date: () => orBlank(new Date(1.7e12 + random(200) * 5000)),
    owner: () => random(120),
    word: () => orBlank(one(WORDS)),
    note: () => orBlank(`${one(WORDS)} ${random(1e4).toString(36)}${one(WORDS)}`),
    title: () => one(WORDS),
    mixed: () => (random(9) ? one(MIXED) : some(2, () => one(MIXED))),
    labels: () => some(random(9) ? 2 : 5, () => orBlank(one(['bug', 'Büg', 'ui', 'docs']))),
    amount: () => orBlank(random(30) ? (random(20_000) - 500) / 100 : one(AMOUNTS)),
    sizes: () => orBlank(some(3, () => orBlank(random(12)))),
  };
  const operand = (name) => [values[random(12) || name === 'title' ? name : 'mixed']()].flat()[0] ?? null;
  const text = (name) =>
    String(operand(name) ?? '')
      .slice(random(3), 1 + random(6))
      .replace(/^\p{M}/u, '');
  const test = (name, depth) => {
    const how = one([
      'equals',
      'in',
      'in',
      'notIn',
      'not',
      'some',
      'lt',
      'lte',
      'gt',
      'gte',
      'contains',
      'contains',
      'startsWith',
      'endsWith',
      'equalsIgnoreCase',
    ]);
    if (/in$/i.test(how)) return [how, some(4, () => operand(name))];
    if (how === 'not') return [how, tests(name, depth + 1)];
    if (how === 'some' && depth < 4)
      return [how, Object.fromEntries([test(name, depth + 1), test(name, depth + 1)])];
    if (how === 'some') return test(name, depth);
    if (how.length <= 6) return [how, operand(name)];
    return /number|date|owner|amount|sizes/.test(name) && random(5) ? test(name, depth) : [how, text(name)];
  };
  const tests = (name, depth) =>
    depth > 3 || random(3) === 0
      ? operand(name)
      : Object.fromEntries([test(name, depth), ...(random(4) ? [] : [test(name, depth)])]);
  const entry = (depth) => {
    const name = depth < 3 && random(3) === 0 ? one(['AND', 'OR', 'OR', 'NOT']) : one(NAMES);
    if (name in FIELDS) return [name, tests(name, depth)];
    return [name, name === 'NOT' ? where(depth + 1) : some(3, () => where(depth + 1))];
  };
  const where = (depth = 0) =>
    Object.fromEntries(Array.from({ length: [0, 1, 1, 1, 1, 2][random(6)] }, () => entry(depth)));
  const total = () =>
    random(2)
      ? { [one(['sum', 'avg'])]: one(['number', 'amount', 'amount', 'sizes']) }
      : { [one(['min', 'max'])]: one(['number', 'date', 'owner', 'title', 'note', 'amount', 'sizes']) };
  const totals = () =>
    random(6)
      ? Object.fromEntries(some(3, (_, i) => [`total${i}`, random(5) ? total() : { distinct: one(NAMES) }]))
      : undefined;
  const level = (field) => {
    const step = /number|owner|sizes/.test(field) && random(3) ? one([0.5, 4, 50]) : undefined;
    const always = random(4) ? undefined : some(3, () => keyOf(field));
    return step || always ? { field, ...(step && { step }), ...(always && { always }) } : field;
  };
  const keyOf = (field) => [values[field]()].flat()[0] ?? null;
  const fieldOf = (each) => each.field ?? each;
  const by = () =>
    [
      ...new Set(
        Array.from({ length: one([0, 1, 1, 1, 2, 2, 3]) }, () =>
          one(NAMES.filter((name) => name !== 'amount')),
        ),
      ),
    ].map(level);
  return {
    totals,
    by,
    /** The same levels with other keys that are always there. */
    always: (levels) =>
      levels.map((each) => ({
        field: fieldOf(each),
        step: each.step,
        always: some(2, () => keyOf(fieldOf(each))),
      })),
    groupOrderBy: (query) =>
      some(2, () => ({
        [one(['count', ...Object.keys(query.totals ?? {}), ...query.by.map(fieldOf)])]: one(['asc', 'desc']),
      })),
    one,
    where,
    tests: (name) => tests(name, 2),
    field: () => one(NAMES),
    value: (name) => values[name](),
    item: (id) => ({ id, ...Object.fromEntries(NAMES.map((name) => [name, values[name]()])) }),
    orderBy: () => some(2, () => ({ [one(NAMES)]: one(['asc', 'desc']) })),
  };
}
