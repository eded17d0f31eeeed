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

export const FIELDS = {
  number: (x) => x.number,
  date: { of: (x) => x.date, nulls: 'first' },
  owner: (x) => x.owner,
  word: (x) => x.word,
  note: (x) => x.note,
  title: { of: (x) => x.word, compare: new Intl.Collator('en', { sensitivity: 'base' }).compare },
  mixed: (x) => x.mixed,
  labels: (x) => x.labels,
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
    if (how.length <= 6) return [how, operand(name)];
    return /number|date|owner/.test(name) && random(5) ? test(name, depth) : [how, text(name)];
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
  return {
    one,
    where,
    tests: (name) => tests(name, 2),
    field: () => one(NAMES),
    value: (name) => values[name](),
    item: (id) => ({ id, ...Object.fromEntries(NAMES.map((name) => [name, values[name]()])) }),
    orderBy: () => some(2, () => ({ [one(NAMES)]: one(['asc', 'desc']) })),
  };
}
