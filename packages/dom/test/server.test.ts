import { expect, it } from 'vitest';

it('can be imported where there is no DOM, and names a missing element', async () => {
  const { renderList } = await import('deltaset/dom');
  expect(typeof document).toBe('undefined');
  expect(() => renderList(null, [], {})).toThrow('renderList: expected an element, got null');
});
