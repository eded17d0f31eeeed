import { rmSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { entries } from './packages/tooling/entries.mjs';

// The other entry points import the core by the package's own name, so all share one copy of it.
const external = (id) => /^[^./\0]/.test(id) && !id.startsWith('packages/') && !isAbsolute(id);
const tsconfig = 'tsconfig.base.json';

rmSync('dist', { recursive: true, force: true });

export default entries.flatMap((entry) => {
  const input = `packages/${entry}/src/index.ts`;
  return [
    {
      input,
      external,
      plugins: [esbuild({ tsconfig, target: 'es2022' })],
      output: [
        // One file a module lets any bundler drop what a program does not import.
        { format: 'es', dir: `dist/esm/${entry}`, preserveModules: true, sourcemap: true },
        { format: 'cjs', file: `dist/cjs/${entry}.cjs`, sourcemap: true },
      ],
    },
    {
      input,
      external,
      plugins: [dts({ tsconfig, compilerOptions: { stripInternal: true } })],
      output: ['d.ts', 'd.cts'].map((extension) => ({
        format: 'es',
        file: `dist/types/${entry}.${extension}`,
        banner: '/// <reference lib="es2022" />\n/// <reference lib="esnext.disposable" />',
      })),
    },
  ];
});
