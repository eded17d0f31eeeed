// Bundles small programs against the built package, as a user's bundler would.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** The ceiling that docs/performance.md states. What is new must cost a program that does not import it nothing. */
const LIMIT = 33_500;

async function bundle(names, entry) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export { ${names} } from '${entry}';`, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['rxjs', 'react'],
    define: { 'process.env.NODE_ENV': '"production"' },
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const holds = (pattern) =>
    Object.entries(inputs).some(([path, { bytesInOutput }]) => bytesInOutput > 0 && pattern.test(path));
  return { bytes: gzipSync(outputFiles[0].contents).length, holds };
}

const core = await bundle('SourceCache, filter, sort, top, bind', 'deltaset');
console.log(
  `SourceCache, filter, sort, top and bind, with Immer: ${core.bytes} bytes gzipped, of at most ${LIMIT}.`,
);
assert.ok(core.holds(/immer/), 'Immer must be counted');
assert.ok(core.bytes <= LIMIT, 'The bundle is too large');

const stored = await bundle('createStore, indexedDbStorage', 'deltaset/store');
const unstored = await bundle('createStore', 'deltaset/store');
console.log(
  `createStore, with the core that it needs: ${unstored.bytes} bytes, and ${stored.bytes} with indexedDbStorage.`,
);
assert.ok(stored.holds(/\/idb\//) && !unstored.holds(/\/idb\//), 'Only indexedDbStorage may pull in idb');

assert.ok((await bundle('bindText', 'deltaset/dom')).holds(/\/mvvm\//));
assert.ok(
  !(await bundle('renderList, renderVirtualList', 'deltaset/dom')).holds(/\/mvvm\//),
  'Lists must not pull in mvvm',
);
assert.ok(
  !(await bundle('useItems, useItem, useWindow, VirtualList', 'deltaset/react')).holds(/\/mvvm\//),
  'List hooks must not pull in mvvm',
);
assert.ok(
  !(await bundle('useItems, useWindow', 'deltaset/react')).holds(/\/scroller\//),
  'Hooks must not pull in the scroller',
);
