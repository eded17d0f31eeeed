// @vitest-environment happy-dom
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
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
    const links = [...read(page).matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, path]) => path);
    expect(links.filter((path) => !existsSync(join(root, dirname(page), path)))).toEqual([]);
  });

  it.each(entries)('names every function and class of %s', async (name) => {
    const text = pages.map(read).join();
    const exported = Object.keys(await import(join(root, 'packages', name, 'src/index.ts')));
    expect(exported.filter((word) => !new RegExp(`\\b${word}\\b`).test(text))).toEqual([]);
  });
});
