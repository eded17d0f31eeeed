// A program that loads both builds still gets one transaction order.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as esm from 'deltaset';

const cjs = createRequire(import.meta.url)('deltaset');
assert.notEqual(esm.SourceList, cjs.SourceList);

const [a, b] = [new esm.SourceList(), new cjs.SourceList()];
const seen = [];
cjs
  .xor(esm.or(a.connect()), b.connect().pipe(esm.shareChanges()))
  .pipe(esm.toCollection())
  .subscribe((items) => seen.push(items));
esm.transaction(() => [a.addRange([1, 2]), b.add(1)]);
assert.throws(() => cjs.transaction(() => [a.add(3), b.removeAt(9)]), RangeError);
assert.deepEqual(seen, [[], [2]]);
assert.ok(new cjs.ChangeSetError() instanceof esm.ChangeSetError);
