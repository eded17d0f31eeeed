// Compiles the benchmark to plain JavaScript and runs it, so that no loader touches what is measured. Under
// the root's package.json, `deltaset` resolves to the built package.
import { build } from 'esbuild';

const outdir = '.cache/bench';
await build({
  entryPoints: ['packages/bench/src/main.ts', 'packages/bench/src/child.ts'],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  external: ['deltaset', 'deltaset/*'],
  logLevel: 'warning',
});
await build({
  entryPoints: ['packages/bench/src/suites/frames-page.ts'],
  outdir,
  bundle: true,
  globalName: 'framesPage',
  alias: {
    deltaset: './dist/esm/core/index.js',
    'deltaset/dom': './dist/esm/dom/index.js',
    'deltaset/mvvm': './dist/esm/mvvm/index.js',
  },
  logLevel: 'warning',
});
await import(`../../${outdir}/main.js`);
