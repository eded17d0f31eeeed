import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const linesOf = (...files) =>
  files
    .flatMap((file) =>
      readFileSync(`${import.meta.dirname}/../src/tracker/data/${file}.ts`, 'utf8').split('\n'),
    )
    .filter((line) => !/^\s*(\/\/|\/\*\*|import |$)/.test(line)).length;

it("keeps the tracker's data plumbing short: lines of code, without imports and comments", () => {
  expect(linesOf('model', 'views', 'writes', 'in-page')).toBeLessThanOrEqual(80);
  expect(linesOf('worker', 'in-worker')).toBeLessThanOrEqual(20);
  expect(linesOf('server', 'on-server')).toBeLessThanOrEqual(20);
});
