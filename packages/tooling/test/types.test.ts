import { expect, it } from 'vitest';
import { typeErrors } from './support/type-errors.js';

it('infers, and rejects, what the type tests in each package say', async () => {
  expect(await typeErrors('packages/tooling/tsconfig.type-tests.json')).toBe('');
});

it('says that a window on a cache needs a comparer', async () => {
  const errors = await typeErrors('packages/tooling/test/wrong-types');
  const firstLines = errors.split('\n').filter((line) => line.includes('error TS'));
  expect(firstLines.map((line) => /A cache has no order, so (\w+) needs a comparer/.exec(line)?.[1])).toEqual(
    ['top', 'page', 'virtualize'],
  );
});
