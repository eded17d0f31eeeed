// Each entry point loads on a server, by import and by require, with the same exports.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const paths = Object.keys(require('deltaset/package.json').exports).filter(
  (path) => path !== './package.json',
);
for (const path of paths) {
  const name = `deltaset${path.slice(1)}`;
  const names = Object.keys(await import(name));
  assert.ok(names.length > 0, name);
  assert.deepEqual(Object.keys(require(name)).sort(), names.sort());
}
