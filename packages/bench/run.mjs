// Compiles the benchmark to plain JavaScript and runs it, so that no loader touches what is measured. Under
// the root's package.json, `deltaset` resolves to the built package.
import { execSync } from 'node:child_process';
import { build } from 'esbuild';

const [outdir, peers] = ['.cache/bench', 'packages/bench/peers'];
execSync('node ../../tooling/ready.mjs', { cwd: peers, stdio: 'inherit' });

const forNode = {
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
};
await build({
  ...forNode,
  entryPoints: ['main', 'child', 'suites/remote-clients', 'crowd/clients', 'audience/audience-clients'].map(
    (name) => `packages/bench/src/${name}.ts`,
  ),
  outdir,
  splitting: true,
  external: ['deltaset', 'deltaset/*'],
});
await build({
  ...forNode,
  entryPoints: [`${peers}/src/*.ts`],
  outdir: `${peers}/.cache`,
  external: ['../node_modules/*'],
});
const pages = { framesPage: 'suites/frames-page.ts', storagePage: 'store/storage-page.ts' };
for (const [globalName, page] of Object.entries(pages)) {
  await build({
    entryPoints: [`packages/bench/src/${page}`],
    outdir,
    bundle: true,
    globalName,
    alias: {
      deltaset: './dist/esm/core/index.js',
      'deltaset/dom': './dist/esm/dom/index.js',
      'deltaset/mvvm': './dist/esm/mvvm/index.js',
      'deltaset/react': './dist/esm/react/index.js',
      'deltaset/store': './dist/esm/store/index.js',
    },
    define: { 'process.env.NODE_ENV': '"production"' },
    logLevel: 'error',
  });
}
await import(`../../${outdir}/main.js`);
