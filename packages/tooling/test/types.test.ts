import { expect, it } from 'vitest';
import { typeErrors } from './support/type-errors.js';

it('infers, and rejects, what the type tests in each package say', async () => {
  expect(await typeErrors('packages/tooling/tsconfig.type-tests.json')).toBe('');
});
