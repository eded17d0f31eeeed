// @vitest-environment happy-dom
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { deadLinksIn } from '../dead-links.mjs';
import { entries } from '../entries.mjs';
import { root, typeErrors } from './support/type-errors.js';

const read = (path) => readFileSync(join(root, path), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocks = pages.flatMap((page) =>
  [...read(page).matchAll(/(?:<!-- from: (\S+) -->\s+)?```(tsx?)\n([^]*?)```/g)].map(
    ([, from, extension, code], i) => ({
      name: `${page.replace(/\W/g, '-')}-${i + 1}.${extension}`,
      from,
      code,
    }),
  ),
);
const examples = blocks.filter(({ from }) => !from);

const folder = 'packages/tooling/.cache/manual';
rmSync(join(root, folder), { recursive: true, force: true });
mkdirSync(join(root, folder), { recursive: true });
writeFileSync(
  join(root, folder, 'tsconfig.json'),
  JSON.stringify({
    extends: '../../tsconfig.source.json',
    include: ['.'],
    compilerOptions: { noUnusedLocals: false },
  }),
);
for (const { name, code } of examples) {
  const checked = code.replace(/^(\S.*); \/\/ → (.*)$/gm, 'expect($1).toEqual($2);');
  writeFileSync(join(root, folder, name), `import { expect } from 'vitest';\n${checked}`);
}

describe('the manual', () => {
  it('has examples that compile', async () => {
    expect([examples.length > 0, await typeErrors(folder)]).toEqual([true, '']);
  });

  it.each(examples)('has an example $name that gives what it says', async ({ name, code }) => {
    expect.assertions(code.split('// →').length);
    await expect(import(join(root, folder, name))).resolves.toBeDefined();
  });

  it.each(blocks.filter(({ from }) => from))('shows $from as it is', ({ from, code }) => {
    expect(code).toBe(read(from));
  });

  it.each(pages)('has no broken link in %s', (page) => {
    expect(deadLinksIn(join(root, page))).toEqual([]);
  });

  it("repeats in the README only times that the benchmark's page has", () => {
    const figures = new Set(read('docs/performance.md').match(/\d+(?:[.,]\d+)*/g));
    const times = read('README.md').match(/\d+(?:[.,]\d+)*(?= (?:ms|µs))/g);
    expect([times.length > 0, times.filter((time) => !figures.has(time))]).toEqual([true, []]);
  });

  it('has an example of each operator, with its result', () => {
    const index = read('packages/core/src/index.ts');
    const lists = [...index.matchAll(/(?<!@internal \*\/\n)export \{([^}]*)\} from '\.\/operators/g)];
    const operators = lists.flatMap(([, names]) => names.match(/(?<!type )\b[a-z]\w+(?=[,\s]*(,|$))/g) ?? []);
    const checked = examples.filter(({ code }) => code.includes('// →')).map(({ code }) => code);
    expect(operators.length).toBeGreaterThan(80);
    expect(operators.filter((name) => !new RegExp(`\\b${name}[(<]`).test(checked.join()))).toEqual([]);
  });

  it.each(entries)('names every function and class of %s', async (name) => {
    const text = pages.map(read).join();
    const exported = Object.keys(await import(join(root, 'packages', name, 'src/index.ts')));
    expect(exported.filter((word) => !new RegExp(`\\b${word}\\b`).test(text))).toEqual([]);
  });
});
