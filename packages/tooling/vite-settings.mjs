// What the tests and the demo share: the package's name resolves to its source, and decorators are compiled.
import { fileURLToPath } from 'node:url';
import { transform } from 'esbuild';

export const packages = fileURLToPath(new URL('..', import.meta.url));

export const alias = [
  { find: /^deltaset$/, replacement: `${packages}core/src/index.ts` },
  { find: /^deltaset\/(\w+)$/, replacement: `${packages}$1/src/index.ts` },
];

/** Vite's own compiler leaves standard decorators as they are, and no runtime takes them yet. */
export const decorators = {
  name: 'standard-decorators',
  enforce: 'pre',
  transform: (code, id) =>
    id.endsWith('.ts') && /^\s*@\w/m.test(code)
      ? transform(code, { loader: 'ts', target: 'es2022', sourcemap: true, sourcefile: id })
      : undefined,
};
